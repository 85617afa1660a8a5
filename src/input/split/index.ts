import { RequestError, type RequestErrorCode } from "../errors.ts";
import { isFields } from "../json.ts";
import { LIMITS, REQUEST_TOO_LARGE } from "../limits.ts";
import { UNCLOSED_LIST, unwrap, WRAPPER_KEYS } from "../payload.ts";
import { beginsBase64Run, decodeBase64Run, HEAD_LENGTH } from "./base64-run.ts";
import { decodeByteString, Reader } from "./reader.ts";
import { measureValue, takeValue } from "./scan-value.ts";

export interface InputItem {
  /** JSON or base64 for `evaluate`. Unreadable text is passed on too, and fails there. */
  payload: string;
  /** Set for an item too large to keep, of which `payload` is then empty. */
  refusal?: { code: RequestErrorCode; message: string };
}

/** Lists within lists, or base64 within base64, that are streamed. Deeper ones are opened in memory. */
const STREAMED_LAYERS = 4;

/** How far to look ahead to tell a data block from a request whose first field happens to be `data`. */
const BLOCK_LOOKAHEAD = 2 ** 20;

const WRAPPER_KEY = `"(?:${WRAPPER_KEYS.join("|")})"\\s*:`;
/** Leaves out a request's own arrays and maps, so that a request that starts with one is not parsed twice. */
const FIRST_KEY =
  '^\\{\\s*"(?!(?:predictors|predictor_values|predictor_monthCounters|employment|empl_monthCounter)")[^"]*"\\s*:\\s*';
const USUAL_WRAPPER = new RegExp(WRAPPER_KEY);
/** A first field that holds an object, a list of objects or texts, or a long text. */
const NAMED_WRAPPER = new RegExp(`${FIRST_KEY}(?:\\{|\\[\\s*[{"]|"[^"]{60}|"\\s*[{[])`);
const BLOCK_OPENING = new RegExp(`^\\{\\s*${WRAPPER_KEY}\\s*\\[|${FIRST_KEY}\\[(?=\\s*\\{)`);
/** Leaves out lines such as `[INFO] done` and `[1,2]`, which are one bad item each. */
const ARRAY_OPENING = /^\[\s*(?:$|(?:(?:null|true|false|[\d.-]+)\s*,\s*)*[{"\]])/;
const NUMBERS_ONLY = /^\s*[\d-][\d\s.,eE+-]*(?:\]|$)/;
const WRAPPED_JUNK = /^[\w+/-]{60,128}\r?$/;

function oversized(): InputItem {
  return { payload: "", refusal: { code: "too_large", message: REQUEST_TOO_LARGE } };
}

function tryUnwrap(payload: unknown): ReturnType<typeof unwrap> | undefined {
  try {
    return unwrap(payload);
  } catch (error) {
    if (error instanceof RequestError) return undefined;
    throw error;
  }
}

/** The requests in a value that was not streamed. Nearly always it is one plain request, which needs no parsing. */
function* expand(payload: string): Generator<InputItem> {
  const isPlain = payload.startsWith("{") && !USUAL_WRAPPER.test(payload) && !NAMED_WRAPPER.test(payload);
  const content = isPlain ? undefined : tryUnwrap(payload);
  if (Array.isArray(content) && (content.length === 0 || content.some((item) => typeof item !== "number"))) {
    for (const item of content) yield* expand(typeof item === "string" ? item : JSON.stringify(item));
  } else yield { payload };
}

/** Splits one stream of text: the input, or what a run of base64 in it decodes to. */
class Splitter {
  private readonly reader: Reader;
  private readonly layer: number;
  /** The lists that the reader is inside. */
  private open: ("array" | "block")[] = [];
  /** After a broken item it is unknown which lists are open, so stray closing brackets are skipped. */
  private damaged = false;

  constructor(chunks: AsyncIterable<Uint8Array>, layer: number) {
    this.reader = new Reader(chunks);
    this.layer = layer;
  }

  async *items(): AsyncGenerator<InputItem> {
    const { reader } = this;
    try {
      for (let first = await reader.skipSeparators(); first; first = await reader.skipSeparators()) {
        if (await this.closeList(first)) continue;
        const head = await reader.peekLine(HEAD_LENGTH);
        if (await this.openList(head)) continue;
        const quote = first === '"' || first === "'" ? first : "";
        if (await this.isStreamableBase64(head, quote)) {
          reader.take(quote.length);
          yield* new Splitter(decodeBase64Run(reader, quote), this.layer + 1).items();
          // The second padding character may have been wrapped onto a line of its own.
          if ((await reader.skipSeparators()) === "=") reader.take(1);
        } else {
          const text = await ('{["'.includes(first) ? this.takeJson() : this.takeJunk());
          if (text === undefined) yield oversized();
          else for (const item of expand(decodeByteString(text))) yield item;
        }
      }
      // A list that stops between two items may have lost more, and the caller must learn of it.
      if (this.open.length > 0) yield { payload: UNCLOSED_LIST };
    } finally {
      await reader.close();
    }
  }

  private async closeList(first: string): Promise<boolean> {
    const closes = first === "]" ? this.open.length > 0 || this.damaged : first === "}" && this.damaged;
    if (!closes) return false;
    this.reader.take(1);
    if (first === "]" && this.open.pop() === "block") await takeValue(this.reader, 1);
    return true;
  }

  private async openList(head: string): Promise<boolean> {
    if (this.open.length >= STREAMED_LAYERS) return false;
    if (ARRAY_OPENING.test(head)) {
      this.reader.take(1);
      this.open.push("array");
      return true;
    }
    const opening = BLOCK_OPENING.exec(head)?.[0];
    if (!opening || NUMBERS_ONLY.test(head.slice(opening.length))) return false;
    const extent = await measureValue(this.reader, BLOCK_LOOKAHEAD);
    if (extent?.closed && isFields(tryUnwrap(this.reader.text.slice(0, extent.length)))) return false;
    this.reader.take(opening.length);
    this.open.push("block");
    return true;
  }

  /** A JSON string with escapes in it is left to the JSON parser. */
  private async isStreamableBase64(head: string, quote: string): Promise<boolean> {
    if (this.layer >= STREAMED_LAYERS || !beginsBase64Run(head.slice(quote.length))) return false;
    if (quote !== '"') return true;
    const extent = await measureValue(this.reader, LIMITS.requestBytes);
    return !extent?.closed || !/\\[^rn]/.test(this.reader.text.slice(0, extent.length));
  }

  /** Gives nothing for a value that is too large. */
  private async takeJson(): Promise<string | undefined> {
    const { reader } = this;
    const { text, closed, oversized } = await takeValue(reader);
    let rest = "";
    if (!closed) {
      this.damaged ||= this.open.length > 0;
      this.open = [];
    } else if (this.open.length === 0 && !/[\r\n]/.test(await reader.peek(1))) {
      // Anything but another value on the same line makes the whole line one bad item.
      const next = /[^ \t,\0]/.exec(await reader.peek(HEAD_LENGTH))?.[0] ?? "\n";
      const allowed = `\r\n\x1a\xef{[${text.startsWith('"') ? '"' : ""}${this.damaged ? "]}" : ""}`;
      if (!allowed.includes(next)) rest = await reader.takeUntil(/\n/, HEAD_LENGTH);
    }
    return oversized ? undefined : text + rest;
  }

  /** Takes a line, or in a list an element, that is neither JSON nor base64 of it. Gives nothing if it is too large. */
  private async takeJunk(): Promise<string | undefined> {
    const { reader } = this;
    const keep = LIMITS.requestBytes + 1;
    let line = await reader.takeUntil(this.open.length > 0 ? /[\n,\]]/ : /\n/, keep);
    let text = line;
    // Wrapped base64 of something else is one bad item, not one a line.
    for (const width = line.length; line.length === width && WRAPPED_JUNK.test(line); ) {
      const head = await reader.peek(width + 2);
      if (!/^\n[\w+/=-]+\r?(?:\n|$)/.test(head) || beginsBase64Run(head.slice(1))) break;
      reader.take(1);
      line = await reader.takeUntil(/\n/, keep);
      if (text.length < keep) text += `\n${line}`;
    }
    return text.length < keep ? text : undefined;
  }
}

/**
 * Streams any input into one item a request: a request, an array, a PDI data block or one request a line, each as
 * JSON or base64 and in any usual encoding. A bad request becomes one bad item and leaves its neighbours alone.
 */
export function splitRequests(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<InputItem> {
  return new Splitter(chunks, 0).items();
}
