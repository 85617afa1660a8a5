import { unreadable } from "../errors.ts";
import { Sheet, type SheetOrigin } from "../sheet.ts";
import { countOf } from "../words.ts";

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;
const QUOTE = 34;

/** Where the quotation that opens at `start` closes; -1 if it never does. Two quotation marks stand for one. */
function closingQuote(text: string, start: number): number {
  let at = text.indexOf('"', start + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

/**
 * Splits delimited text (RFC 4180, with padding around quotations and stray quotation marks allowed) straight into a
 * sheet. A general CSV library makes an array of strings for each row, which costs too much on millions of rows.
 * A sample may stop inside a quotation. Knowing the number of lines saves memory.
 */
export function splitText(
  whole: string,
  origin: SheetOrigin & { separator: string },
  { isSample = false, lines = 0 } = {},
): Sheet {
  const text = origin.separator === " " ? whole.replace(/[ \t\r]+/g, " ").replace(/^ | $/gm, "") : whole;
  const separator = origin.separator.charCodeAt(0);
  const sheet = new Sheet(origin, lines);
  const endsCell = (at: number): boolean => {
    const code = text.charCodeAt(at);
    return code === separator || code === LINE_FEED || at >= text.length;
  };
  const afterPadding = (from: number): number => {
    let at = from;
    while ((text.charCodeAt(at) === SPACE && separator !== SPACE) || text.charCodeAt(at) === CARRIAGE_RETURN) at++;
    return at;
  };
  let line = 1;

  /** Adds the cell that starts at `start`, and gives the index of the character that ends it. */
  function addCell(start: number): number {
    const opening = afterPadding(start);
    if (text.charCodeAt(opening) === QUOTE) {
      const closing = closingQuote(text, opening);
      if (closing < 0 && !isSample) {
        throw unreadable(
          `A quotation mark on line ${line} is never closed, so the file may be cut off. ` +
            "Download it again, or close the quotation.",
        );
      }
      const end = afterPadding(closing + 1);
      if (closing >= 0 && endsCell(end)) {
        const content = text.slice(opening + 1, closing);
        line += countOf("\n", content);
        sheet.addText(content.includes('"') ? content.replaceAll('""', '"') : content);
        return end;
      }
    }
    let end = opening;
    while (!endsCell(end)) end++;
    sheet.addText(text.slice(start, end));
    return end;
  }

  for (let at = 0; at < text.length; at++, line++) {
    const [position, rowsBefore] = [line, sheet.rowCount];
    at = addCell(at);
    while (text.charCodeAt(at) === separator) at = addCell(at + 1);
    sheet.endRow(position);
    sheet.unterminated = at >= text.length && sheet.rowCount > rowsBefore;
  }
  return sheet.finish();
}
