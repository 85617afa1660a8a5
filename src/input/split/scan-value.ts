import { RequestError } from "../errors.ts";
import { parseJson } from "../json.ts";
import { LIMITS } from "../limits.ts";
import type { Reader } from "./reader.ts";

const STRUCTURE = /["{}[\]\n]/g;
const STRING_END = /["\\\n]/g;
const VISIBLE = /\S/g;

/** A line that could begin another request, which the inner lines of indented JSON cannot. */
const RESTART = /^(?:[^"}\],:\d-]|"ey)/;
const RESTART_LENGTH = 3;

/** Where a value ends, counted from the start of the reader's window. */
export interface Extent {
  length: number;
  /** Whether its brackets close. If not, it was cut off or garbled, and ends where the next request may begin. */
  closed: boolean;
  /** Whether it is longer than the limit. */
  oversized: boolean;
}

function find(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex - 1 : text.length;
}

/** Whether JSON can go on with `next` after `before`. No array in a request has an object after a number. */
function canFollow(before: string, next: string): boolean {
  if (next === "{" && /[\d"],$/.test(before)) return false;
  return ",:]}".includes(next) || /[{[,:]$/.test(before);
}

function isJson(text: string): boolean {
  try {
    return !(parseJson(text) instanceof SyntaxError);
  } catch (error) {
    if (error instanceof RequestError) return false;
    throw error;
  }
}

/**
 * Finds the end of an object, array or string by counting brackets. A cut-off line would swallow the lines after it,
 * so the scanner notes the first line that could begin another request, and goes back there if the value proves broken.
 */
class Scanner {
  at = 0;
  /** Bytes that were dropped from the front of an oversized value. */
  discarded = 0;
  private depth: number;
  private inString = false;
  private broken = false;
  /** The white space so far on a line with nothing else yet, or -1. */
  private lineIndent = -1;
  private restart = -1;
  private readonly indent: number;
  private readonly limit: number;

  constructor(indent: number, limit: number, depth: number) {
    this.indent = indent;
    this.limit = limit;
    this.depth = depth;
  }

  get oversized(): boolean {
    return this.discarded + this.at > this.limit;
  }

  /** Gives nothing if it needs more text. */
  scan(text: string, isAll: boolean): Extent | undefined {
    while (this.at < text.length) {
      if (this.lineIndent >= 0) {
        const visible = find(VISIBLE, text, this.at);
        const space = text.slice(this.at, visible);
        const newline = space.lastIndexOf("\n");
        this.lineIndent = newline < 0 ? this.lineIndent + space.length : space.length - newline - 1;
        this.at = visible;
        if (visible === text.length || (visible + RESTART_LENGTH > text.length && !isAll)) break;
        if (this.lineBreaksValue(text)) return this.giveUp();
      }
      this.at = find(this.inString ? STRING_END : STRUCTURE, text, this.at);
      const character = text[this.at];
      if (character === undefined || (character === "\\" && this.at + 1 === text.length && !isAll)) break;
      this.at++;
      if (character === "\n") {
        if (this.depth === 0) return this.giveUp();
        this.broken ||= this.inString;
        this.inString = false;
        this.lineIndent = 0;
      } else if (character === "\\") {
        if (this.at < text.length && text[this.at] !== "\n") this.at++;
      } else if (character === '"') this.inString = !this.inString;
      else this.depth += character === "{" || character === "[" ? 1 : -1;

      if (this.depth === 0 && !this.inString) {
        const isSound = this.restart < 0 || (!this.oversized && isJson(text.slice(0, this.at)));
        return isSound ? { length: this.at, closed: true, oversized: this.oversized } : this.giveUp();
      }
    }
    return isAll || (this.restart >= 0 && this.oversized) ? this.giveUp() : undefined;
  }

  private lineBreaksValue(text: string): boolean {
    const start = text.slice(this.at, this.at + RESTART_LENGTH);
    if (this.restart < 0 && this.lineIndent <= this.indent && RESTART.test(start)) this.restart = this.at;
    this.lineIndent = -1;
    if (this.restart < 0) return false;
    if (this.broken || this.oversized || this.depth > LIMITS.nesting) return true;
    return !canFollow(text.slice(0, this.at).trimEnd().slice(-2), start[0]);
  }

  private giveUp(): Extent {
    const length = this.restart < 0 ? this.at : this.restart;
    return { length, closed: false, oversized: this.discarded + length > this.limit };
  }
}

/** Finds the end of the value that the window starts with, if that is within `limit` bytes. Consumes nothing. */
export async function measureValue(reader: Reader, limit: number): Promise<Extent | undefined> {
  const scanner = new Scanner(reader.indent, limit, 0);
  for (; ; await reader.fill()) {
    const extent = scanner.scan(reader.text, reader.ended);
    if (extent || scanner.oversized) return extent?.oversized ? undefined : extent;
  }
}

/** Consumes a value, or the rest of one that is `depth` brackets open. An oversized one is not kept. */
export async function takeValue(reader: Reader, depth = 0): Promise<Extent & { text: string }> {
  const scanner = new Scanner(reader.indent, LIMITS.requestBytes, depth);
  for (; ; await reader.fill()) {
    const extent = scanner.scan(reader.text, reader.ended);
    if (extent) return { ...extent, text: reader.take(extent.length) };
    if (scanner.oversized) {
      scanner.discarded += reader.take(scanner.at).length;
      scanner.at = 0;
    }
  }
}
