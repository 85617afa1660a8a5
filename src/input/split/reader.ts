import iconv from "iconv-lite";
import { asBuffer, decodeEightBit, utf16Order } from "../text.ts";

const PIECE_BYTES = 64 * 1024;

/** White space, commas, UTF-8 byte order marks, and the NUL and Ctrl-Z that end some files. */
const SEPARATORS = new Set(" \t\r\n\f\v,\0\x1a\xef\xbb\xbf");

async function* inPieces(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield asBuffer(chunk.subarray(at, at + PIECE_BYTES));
  }
}

/** The input as strings of one character a byte, with UTF-16 recoded as UTF-8. */
async function* asByteStrings(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let utf16: ReturnType<typeof iconv.getDecoder> | undefined;
  let halfPair = "";
  for await (let piece of inPieces(chunks)) {
    if (head) {
      head = Buffer.concat([head, piece]);
      if (head.length < 2) continue;
      const order = utf16Order(head);
      utf16 = order && iconv.getDecoder(order);
      piece = head;
      head = undefined;
    }
    if (utf16) {
      const text: string = halfPair + utf16.write(piece);
      halfPair = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
      piece = Buffer.from(halfPair ? text.slice(0, -1) : text);
    }
    yield piece.toString("latin1");
  }
  if (head) yield head.toString("latin1");
}

/** Each request is decoded on its own, so that one in Windows-1252 does not spoil its UTF-8 neighbours. */
export function decodeByteString(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? decodeEightBit(Buffer.from(bytes, "latin1")) : bytes;
}

/** A window on a stream of bytes. JSON's structure is all ASCII, so it can be found before any text is decoded. */
export class Reader {
  /** The bytes not yet consumed, one character each. */
  text = "";
  ended = false;
  /** The indentation of the line that the window starts in. */
  indent = 0;
  private readonly pieces: AsyncGenerator<string>;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.pieces = asByteStrings(chunks);
  }

  /** Widens the window, or sets `ended`. A wide one grows by a share, since each step copies it. */
  async fill(): Promise<void> {
    const wanted = this.text.length > 4 * PIECE_BYTES ? 1.5 * this.text.length : this.text.length + 1;
    while (!this.ended && this.text.length < wanted) {
      const piece = await this.pieces.next();
      if (piece.done) this.ended = true;
      else this.text += piece.value;
    }
  }

  /** The next `length` bytes, or fewer at the end of the input. */
  async peek(length: number): Promise<string> {
    while (this.text.length < length && !this.ended) await this.fill();
    return this.text.slice(0, length);
  }

  /** Like `peek`, but stops at a line break past half of `length`, so that a request on a pipe is answered at once. */
  async peekLine(length: number): Promise<string> {
    for (; ; await this.fill()) {
      const head = this.text.slice(0, length);
      const lineEnd = head.indexOf("\n", length / 2);
      if (lineEnd >= 0) return head.slice(0, lineEnd);
      if (head.length === length || this.ended) return head;
    }
  }

  take(length: number): string {
    const taken = this.text.slice(0, length);
    this.text = this.text.slice(length);
    return taken;
  }

  /** Consumes up to the first byte that matches, and gives at most `keep` bytes of that. */
  async takeUntil(stop: RegExp, keep: number): Promise<string> {
    let taken = "";
    for (;;) {
      const end = this.text.search(stop);
      taken += this.take(end < 0 ? this.text.length : end).slice(0, keep - taken.length);
      if (end >= 0 || this.ended) return taken;
      await this.fill();
    }
  }

  /** Moves to the next thing that could be a request, and gives its first byte if there is one. */
  async skipSeparators(): Promise<string | undefined> {
    for (let onNewLine = false; ; await this.fill()) {
      let at = 0;
      for (; SEPARATORS.has(this.text[at]); at++) {
        if (this.text[at] === "\n") {
          onNewLine = true;
          this.indent = 0;
        } else if (onNewLine && /[ \t]/.test(this.text[at])) this.indent++;
      }
      this.take(at);
      if (this.text.length > 0 || this.ended) return this.text[0];
    }
  }

  /** Releases the source when the consumer stops early. */
  async close(): Promise<void> {
    await this.pieces.return(undefined);
  }
}
