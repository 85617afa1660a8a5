import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { asBuffer } from "../../input/text.ts";
import { AmbiguousFileError, choicesOf, NoSeriesError, unreadable } from "../errors.ts";
import type { Reading } from "../reading.ts";
import { countOf, quote } from "../words.ts";

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** Without a mark, the zero bytes around the first ASCII characters give the wide encodings away. */
const ZERO_PATTERNS: [pattern: string, encoding: string][] = [
  ["x000", "utf-32le"],
  ["000x", "utf-32be"],
  ["x0x0", "utf-16le"],
  ["0x0x", "utf-16be"],
];

const BINARY_FORMATS: [hex: string, message: string][] = [
  ["25504446", "a PDF document. Download the data as CSV or Excel"],
  ["50415231", "in the Parquet format. Export it as CSV"],
  ["377abcaf", "a 7-Zip archive. Unpack it, or make a ZIP archive"],
  ["89504e47", "a picture. Download the data as CSV or Excel"],
  ["ffd8ff", "a picture. Download the data as CSV or Excel"],
];

/** What Cyrillic, East Asian or partly UTF-8 text turns into when it is read as Windows-1252. */
const NOT_WESTERN = /[\u00a1-\uffff]{4}|[ÂÃ][\u00a0-\u00bf]|â€|ƒ/;

const USUAL_ENCODINGS = ["windows-1252", "windows-1250", "windows-1251", "macintosh", "shift_jis", "gbk", "cp949"];

function unknownEncoding(message: string): AmbiguousFileError {
  const choices = choicesOf(USUAL_ENCODINGS);
  return new AmbiguousFileError("unreadable", message, {
    text: "Which encoding has the file?",
    option: "encoding",
    choices,
  });
}

/** Node's own decoder keeps ASCII at one byte a character, which halves the memory that a large file takes. */
function decode(buffer: Buffer, encoding: string): string {
  if (encoding !== "utf-8") return iconv.decode(buffer, encoding as iconv.Encoding);
  return buffer.toString("utf8", buffer.toString("hex", 0, 3) === "efbbbf" ? 3 : 0);
}

/** A file's text, in which every line ends in `\n` or `\r\n`. */
export function decodeText(bytes: Uint8Array, reading: Reading): string {
  const { options } = reading;
  const buffer = asBuffer(bytes);
  const start = buffer.toString("hex", 0, 4);
  const binary = BINARY_FORMATS.find(([hex]) => start.startsWith(hex));
  if (binary) throw new NoSeriesError("unreadable", `The file is ${binary[1]}, and send that.`);
  if (buffer.toString("latin1", 257, 262) === "ustar")
    throw unreadable("The file is a tar archive. Unpack it, or make a ZIP archive.");

  const zeros = Array.from(buffer.subarray(0, 4), (byte) => (byte === 0 ? "0" : "x")).join("");
  const known =
    BYTE_ORDER_MARKS.find(([hex]) => start.startsWith(hex))?.[1] ??
    options.encoding ??
    ZERO_PATTERNS.find(([pattern]) => pattern === zeros)?.[1] ??
    (isUtf8(buffer) ? "utf-8" : undefined);
  const encoding = known ?? "windows-1252";
  const text = withoutPadding(decode(buffer, encoding).replace(/\r\r\n|\r(?!\n)/g, "\n"));

  if (text.includes("\0")) {
    throw unreadable(
      `The file is not plain text: there is a zero byte in ${firstMatch(text, /\0/)}. ` +
        "Send CSV or JSON without it, or name the encoding with the option encoding.",
    );
  }
  if (text.includes("\ufffd") && !(encoding === "utf-8" && isUtf8(buffer))) {
    throw unknownEncoding(
      `The file is not valid ${encoding} at ${firstMatch(text, /\ufffd/)}. Name its encoding with the option encoding.`,
    );
  }
  if (!known) {
    if (NOT_WESTERN.test(text)) {
      throw unknownEncoding(
        `The file is not UTF-8 throughout, and as Windows-1252 it gives ${firstMatch(text, NOT_WESTERN)}. ` +
          "Save it as UTF-8, or name its encoding with the option encoding, such as windows-1251 or shift_jis.",
      );
    }
    reading.note(
      `The file is not UTF-8 and was read as Windows-1252, which gives ${firstMatch(text, /[\u0080-\uffff]/)}. ` +
        "If that is misspelled, set the option encoding.",
      "encoding",
    );
  }
  if (text.trim() === "") throw unreadable("The file is empty. Send a table with at least one series.");
  if (/^\s*<(\?xml|!doctype|html|table|head|body)/i.test(text)) {
    throw new NoSeriesError(
      "unreadable",
      "The file is a web page or XML, perhaps from a failed download. If Excel opens it, save it there as .xlsx.",
    );
  }
  return text;
}

/** Drops the DOS end-of-file mark and the zero bytes that some exports end with. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (text[end - 1] === "\x1a" || text[end - 1] === "\0") end--;
  return text.slice(0, end);
}

function firstMatch(text: string, pattern: RegExp): string {
  const index = text.search(pattern);
  const lineStart = text.lastIndexOf("\n", index) + 1;
  const excerpt = text.slice(Math.max(lineStart, index - 20), index + 20).split("\n")[0];
  return `${quote(excerpt)} on line ${countOf("\n", text.slice(0, index)) + 1}`;
}
