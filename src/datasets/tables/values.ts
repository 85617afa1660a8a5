import { invalid } from "../../input/errors.ts";
import { cellKind, type DecimalMark, isNumber, isWithheld, parseValue } from "../cells/numbers.ts";
import { ambiguous, unreadable } from "../errors.ts";
import { UNCALCULATED } from "../files/workbook.ts";
import type { Reading } from "../reading.ts";
import type { Segment } from "../segment.ts";
import type { Sheet } from "../sheet.ts";
import { quote } from "../words.ts";

function cite(sheet: Sheet, cell: number): string {
  return sheet.cite(sheet.rowOf(cell), sheet.textOf(sheet.idIn(cell)));
}

/** Whether the format makes a decimal point likely for a number such as `1,234` or `1.234`. */
function suggestsPoint(sheet: Sheet, layout: string, text: string): boolean {
  const { separator, name } = sheet.origin;
  // A worksheet stores a real decimal as a number, so there the text 1.234 may well mean thousands.
  if (name !== undefined) return text.includes(",");
  return separator === undefined || separator === "," || (layout === "bls" && separator === "\t");
}

function findDecimalMark(sheet: Sheet, segments: Segment[], reading: Reading): DecimalMark {
  const first: Partial<Record<DecimalMark | "either", number>> = {};
  const seen = new Uint8Array(sheet.idCount);

  for (const { cells } of segments) {
    for (const cell of cells) {
      const id = sheet.idIn(cell);
      if (seen[id] || sheet.isStoredAsNumber(id)) continue;
      seen[id] = 1;
      const text = sheet.textOf(id);

      if (!text.includes(".") && !text.includes(",")) continue;
      const [point, comma] = [parseValue(text, "point"), parseValue(text, "comma")];
      if (point !== comma) first[comma === undefined ? "point" : point === undefined ? "comma" : "either"] ??= cell;
    }
  }
  if (first.point !== undefined && first.comma !== undefined) {
    throw invalid(
      `The numbers are written in two ways: ${cite(sheet, first.point)} needs a decimal point and ` +
        `${cite(sheet, first.comma)} a decimal comma. Write them all in one way.`,
    );
  }
  if (first.comma !== undefined) return "comma";
  if (first.point !== undefined || first.either === undefined) return "point";

  const text = sheet.textOf(sheet.idIn(first.either));
  const cited = cite(sheet, first.either);
  const [point, comma] = [parseValue(text, "point"), parseValue(text, "comma")];
  // Beside 980 and 995, 1.010 is more likely a thousand and ten.
  const has = ({ cells }: Segment, pattern: RegExp): boolean =>
    cells.some((cell) => pattern.test(sheet.textOf(sheet.idIn(cell))));
  const looksGrouped = segments.some((segment) => has(segment, /^1\.\d{3}$/) && has(segment, /^[5-9]\d\d$/));
  if (looksGrouped || !suggestsPoint(sheet, segments[0].context.table.layout, text)) {
    throw ambiguous(
      `${cited} can be ${point} or ${comma}, and no other number tells which. ` +
        `Set the option decimal to point for ${point}, or to comma for ${comma}.`,
      {
        text: `Which number is ${cited}?`,
        option: "decimal",
        choices: [
          { value: "point", label: String(point) },
          { value: "comma", label: String(comma) },
        ],
      },
    );
  }
  reading.note(`${cited} was read as ${point}. If it means ${comma}, set the option decimal to comma.`, "decimal");
  return "point";
}

function inSeries({ rowLabels, column }: Segment): string {
  const series = rowLabels.length > 0 ? rowLabels.join(":") : column.after;
  return series ? ` in series ${quote(series)}` : "";
}

function notANumber(sheet: Sheet, segment: Segment, cell: number, mark: DecimalMark): Error {
  const text = sheet.textOf(sheet.idIn(cell));
  const place = sheet.place(sheet.rowOf(cell));
  if (text === UNCALCULATED) {
    return invalid(
      `A formula in ${place} was saved without its result. Open the workbook in Excel, and save it again.`,
    );
  }
  const cited = `${quote(text)}${inSeries(segment)} (${place})`;
  if (/^\(\d\)$/.test(text)) {
    return invalid(
      `${cited} can be a footnote mark or a negative number. Leave the cell empty, or write the number with a minus sign.`,
    );
  }
  const cure = isNumber(text)
    ? `with a decimal ${mark}. Correct it, or change the option decimal.`
    : "or a usual sign for a missing one. Correct it, or leave it empty.";
  return invalid(`${cited} is not a number ${cure}`);
}

/** A download that broke off inside its last number leaves a value that is digits short of the rest of the series. */
function checkLastValue(sheet: Sheet, segment: Segment): void {
  const { cells, values } = segment;
  const last = cells.length - 1;
  if (cells[last] !== sheet.cellCount - 1 || !values[last]) return;
  const before = cells
    .map((_, at) => at)
    .filter((at) => at < last && !Number.isNaN(values[at]))
    .slice(-3);
  const textAt = (at: number): string => sheet.textOf(sheet.idIn(cells[at]));
  const dwarfs = (at: number): boolean =>
    textAt(at).length > textAt(last).length && Math.abs(values[at]) > 5 * Math.abs(values[last]);
  if (before.length === 0 || !before.every(dwarfs)) return;
  throw unreadable(
    `The file seems cut off${inSeries(segment)}: it stops in ${cite(sheet, cells[last])}, after ${quote(textAt(before[before.length - 1]))}. ` +
      "Download it again or, if the value is right, add a line break after it.",
  );
}

/** Settles the sheet's decimal mark, and fills in the values of its segments. */
export function readValues(sheet: Sheet, segments: Segment[], reading: Reading): void {
  const mark = reading.options.decimal ?? findDecimalMark(sheet, segments, reading);
  const known = new Float64Array(sheet.idCount).fill(Infinity);
  function read(segment: Segment, cell: number, id: number): number {
    const text = sheet.textOf(id);
    const value = parseValue(text, sheet.isStoredAsNumber(id) ? "point" : mark);
    if (value !== undefined) return value;
    if (isWithheld(text))
      reading.note(`${cite(sheet, cell)} and the like were read as withheld values, which are missing.`, "withheld");
    else if (text !== "" && cellKind(text) !== "missing") throw notANumber(sheet, segment, cell, mark);
    return Number.NaN;
  }
  for (const segment of segments) {
    segment.values = segment.cells.map((cell) => {
      const id = sheet.idIn(cell);
      if (known[id] === Infinity) known[id] = read(segment, cell, id);
      return known[id];
    });
    if (sheet.unterminated) checkLastValue(sheet, segment);
  }
}
