import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";

/** Recognises UTF-16 by its byte order mark, or by the zero half of a first character that is ASCII. */
export function utf16Order(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (head.length < 2) return undefined;
  if ((head[0] === 0xff && head[1] === 0xfe) || (head[0] !== 0 && head[1] === 0)) return "utf-16le";
  if ((head[0] === 0xfe && head[1] === 0xff) || (head[0] === 0 && head[1] !== 0)) return "utf-16be";
  return undefined;
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Text that is not valid UTF-8 is taken for Windows-1252. Node 20's own decoder confuses that with Latin-1. */
export function decodeEightBit(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString("utf8") : iconv.decode(bytes, "windows-1252");
}

export function decodeText(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return iconv.decode(asBuffer(bytes), order);
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return decodeEightBit(asBuffer(bytes).subarray(hasMark ? 3 : 0));
}

const NOT_BASE64 = /[^\w+/\s-]/;
const PADDING = /^[=\s]*$/;

/** Takes either alphabet, with or without padding and wrapping. Node alone would skip junk without a word. */
export function decodeBase64(text: string): Buffer | undefined {
  const end = text.search(NOT_BASE64);
  return end < 0 || (end > 0 && PADDING.test(text.slice(end))) ? Buffer.from(text, "base64") : undefined;
}
