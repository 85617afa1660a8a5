import type { Reader } from "./reader.ts";

/** Encoders wrap at 64 or 76. No request on one line is as short as this. */
const WIDEST_USUAL_WRAP = 128;

/** Enough base64 to tell whether it begins a request, and whether its line is too long for a wrapped one. */
export const HEAD_LENGTH = WIDEST_USUAL_WRAP + 8;

const NOT_BASE64 = /[^\w+/-]/;
const LINE_BREAK = /^(?:\s|\\[rn])+/;
const BYTE_ORDER_MARK = /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/;
const JSON_START = /^\s*(?:(?:\[\s*)?\{\s*(?:"\w|"":|$)|\[\s*(?:"\w|"\{\\|$))/;
const PLAIN_TEXT = /^[\t\n\r -~]*$/;

/** One character a byte, without the zero halves of UTF-16. */
function sample(base64: string): string {
  return Buffer.from(base64, "base64").toString("latin1").replaceAll("\0", "");
}

function decodeHead(head: string): string {
  const digits = head.replace(/\s|\\[rn]/g, "").replaceAll("\\/", "/");
  return sample(digits.split(NOT_BASE64, 1)[0]).replace(BYTE_ORDER_MARK, "");
}

/** Whether text is base64 of something that begins as a request or a batch does, in any encoding. */
function beginsEncodedJson(head: string): boolean {
  // The first character settles most cases: only these encode a bracket, white space, NUL or a byte order mark.
  return /^[eWACDI7/_]/.test(head) && JSON_START.test(decodeHead(head));
}

/** The same, or base64 of such base64, as when a file of encoded requests is encoded again for sending. */
export function beginsBase64Run(head: string): boolean {
  return beginsEncodedJson(head) || (/^[\w/]/.test(head) && beginsEncodedJson(decodeHead(head)));
}

/** Decodes base64 line by line, and tells a wrapped line from the start of something else. */
class LineDecoder {
  /** Digits that are not yet decoded. */
  private pending = "";
  /** The last decoded character that is not white space, before `pending`. */
  private last = "";
  private lineLength = 0;
  private previousLength = 0;

  add(digits: string): void {
    this.pending += digits;
    this.lineLength += digits.length;
  }

  /** Gives the bytes of the whole groups of four digits, or of all digits. */
  flush(all = false): Buffer {
    const end = all ? this.pending.length : this.pending.length & ~3;
    const bytes = Buffer.from(this.pending.slice(0, end), "base64");
    this.pending = this.pending.slice(end);
    const last = bytes.findLast((byte) => byte > 0x20);
    if (last !== undefined) this.last = String.fromCharCode(last);
    return bytes;
  }

  /** Ends a line, and tells whether the one that starts with `head` carries on from it. Follows a `flush`. */
  continuesWith(head: string): boolean {
    const width = this.lineLength;
    const isWrapped = this.previousLength === 0 ? width <= WIDEST_USUAL_WRAP : width === this.previousLength;
    this.previousLength = width;
    this.lineLength = 0;
    const end = head.search(NOT_BASE64);
    const digits = end < 0 ? head : head.slice(0, end);
    if (digits === "") return false;
    if (isWrapped ? beginsEncodedJson(head) : beginsBase64Run(head)) {
      // Inside a batch or a map, a wrapped line can begin with a bracket too.
      return isWrapped && this.pending === "" && digits.length <= width && ":[,}]".includes(this.last);
    }
    // After what may be the end of the JSON, a short line is either its true end or junk.
    if (isWrapped && (digits.length >= Math.min(width, HEAD_LENGTH) || !"}]".includes(this.last))) return true;
    const next = this.pending + digits;
    if (isWrapped && /[}\]]\s*$/.test(sample(next))) return true;
    return next.length > 1 && PLAIN_TEXT.test(sample(next.slice(0, 16)));
  }
}

/** Consumes the padding and the closing quote. Gives any junk before them, so that the item fails as one. */
async function takeEnding(reader: Reader, quote: string): Promise<Buffer> {
  while ((await reader.peek(1)) === "=") {
    reader.take(1);
    // Wrapping can part the two padding characters, and a line break can stand before the closing quote.
    const ahead = quote ? await reader.peek(HEAD_LENGTH) : "";
    reader.take(/^(?:\s|\\[rn])+(?==|["'](?![\w+/-]))/.exec(ahead)?.[0].length ?? 0);
  }
  const next = await reader.peek(1);
  const isClean = /[\s,\]\0]/.test(next) || next === "\x1a";
  const junk = isClean ? "" : await reader.takeUntil(quote ? /[\n"']/ : /\n/, 16);
  if (quote && (await reader.peek(1)) === quote) reader.take(1);
  return Buffer.from(junk, "latin1");
}

/** The bytes of the base64 that the reader is at, on one line or wrapped. It stops at `quote`, if one is open. */
export async function* decodeBase64Run(reader: Reader, quote: string): AsyncGenerator<Uint8Array> {
  const decoder = new LineDecoder();
  let parts: Buffer[] = [];
  for (;;) {
    const end = reader.text.search(NOT_BASE64);
    decoder.add(reader.take(end < 0 ? reader.text.length : end));
    parts.push(decoder.flush());
    if (reader.text.length < 2 * HEAD_LENGTH && !reader.ended && !reader.text.startsWith("=")) {
      yield Buffer.concat(parts);
      parts = [];
      await reader.peek(2 * HEAD_LENGTH);
    }
    if (end < 0 && reader.text !== "" && !NOT_BASE64.test(reader.text[0])) continue;
    const lineBreak = LINE_BREAK.exec(reader.text.slice(0, HEAD_LENGTH))?.[0].length ?? 0;
    if (lineBreak === 0) break;
    const head = reader.text.slice(lineBreak, lineBreak + HEAD_LENGTH);
    const endsRun = head.startsWith("=") || (quote !== "" && head.startsWith(quote));
    if (!endsRun && !decoder.continuesWith(head)) break;
    reader.take(lineBreak);
  }
  yield Buffer.concat([...parts, decoder.flush(true), await takeEnding(reader, quote)]);
}
