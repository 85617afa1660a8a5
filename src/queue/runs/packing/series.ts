// The arrays of numbers of one run. Many repeat earlier ones: the backtests' actuals are parts of the history, and
// the legacy format repeats the standard one. Those are written as copies, and the others as differences.
import { BitReader, BitWriter } from "./bits.ts";
import { readDifferences, toFixedPoint, writeDifferences } from "./differences.ts";

const SHORTEST_COPY = 12;
/** Bounds the search, which a flat series would make quadratic. */
const MOST_STARTS_TRIED = 32;
const START_ORDER = 8;
const LENGTH_ORDER = 6;
const [DIFFERENCES, COPIES] = [0, 1];

type Copy = [start: number, length: number];

function longestCopy(earlier: number[], values: number[], from: number): Copy {
  let best: Copy = [0, 0];
  let start = earlier.indexOf(values[from]);
  for (let tried = 0; start >= 0 && tried < MOST_STARTS_TRIED; tried++) {
    let length = 1;
    while (from + length < values.length && earlier[start + length] === values[from + length]) length++;
    if (length > best[1]) best = [start, length];
    start = earlier.indexOf(values[from], start + 1);
  }
  return best;
}

/** The parts of `earlier` that make up all of `values`, if there are such. */
function findCopies(earlier: number[], values: number[]): Copy[] | undefined {
  const copies: Copy[] = [];
  for (let from = 0; from < values.length; ) {
    const copy = longestCopy(earlier, values, from);
    if (copy[1] < SHORTEST_COPY) return undefined;
    copies.push(copy);
    from += copy[1];
  }
  return copies;
}

export class SeriesWriter {
  private readonly bits = new BitWriter();
  private readonly earlier: number[] = [];

  /** False, with nothing written, if the values could not be read back exactly. */
  write(values: number[]): boolean {
    const copies = findCopies(this.earlier, values);
    const fixedPoint = copies ? undefined : toFixedPoint(values);
    if (!copies && !fixedPoint) return false;
    this.bits.write(values.length, LENGTH_ORDER);
    this.bits.write(copies ? COPIES : DIFFERENCES);
    for (const [start, length] of copies ?? []) {
      this.bits.write(start, START_ORDER);
      this.bits.write(length, LENGTH_ORDER);
    }
    if (fixedPoint) writeDifferences(this.bits, fixedPoint);
    for (const value of values) this.earlier.push(value);
    return true;
  }

  finish(): Buffer {
    return this.bits.finish();
  }
}

export class SeriesReader {
  private readonly bits: BitReader;
  private readonly earlier: number[] = [];

  constructor(bytes: Uint8Array) {
    this.bits = new BitReader(bytes);
  }

  read(): number[] {
    const length = this.bits.read(LENGTH_ORDER);
    const values = this.bits.read() === COPIES ? this.readCopies(length) : readDifferences(this.bits, length);
    for (const value of values) this.earlier.push(value);
    return values;
  }

  private readCopies(length: number): number[] {
    let values: number[] = [];
    while (values.length < length) {
      const start = this.bits.read(START_ORDER);
      values = values.concat(this.earlier.slice(start, start + this.bits.read(LENGTH_ORDER)));
    }
    return values;
  }
}
