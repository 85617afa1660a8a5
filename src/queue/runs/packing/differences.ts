// A monthly series as its differences, which are small numbers and so take few bits.
import { type BitReader, type BitWriter, bitLength } from "./bits.ts";

const MOST_DECIMALS = 6;
/** Below this, three rounds of differences are still exact in a double. */
const LARGEST_UNITS = 2 ** 46;
/** The lags at which a series may be differenced: for a level, a line, a season, and a season that fades. */
const LAG_CHOICES = [[1], [1, 1], [1, 12], [1, 12, 12]];

/** A series as whole numbers: each value is `units / 10 ** decimals`. */
export interface FixedPoint {
  units: number[];
  decimals: number;
}

/** Undefined if no such form gives back every value exactly. */
export function toFixedPoint(values: number[]): FixedPoint | undefined {
  for (let decimals = 0, scale = 1; decimals <= MOST_DECIMALS; decimals++, scale *= 10) {
    const fits = (value: number): boolean =>
      Math.abs(value * scale) < LARGEST_UNITS && Math.round(value * scale) / scale === value;
    if (!values.every(fits)) continue;
    return { units: decimals === 0 ? values : values.map((value) => Math.round(value * scale)), decimals };
  }
  return undefined;
}

/** Agencies round to tens or hundreds. */
function commonDivisor(units: number[]): number {
  let divisor = 0;
  for (let at = 0; at < units.length && divisor !== 1; at++) {
    for (let other = Math.abs(units[at]); other > 0; ) [divisor, other] = [other, divisor % other];
  }
  return divisor || 1;
}

function differenced(units: number[], lags: number[]): number[] {
  const differences = units.slice();
  // The first values are levels, which later rounds leave alone.
  let start = 0;
  for (const lag of lags) {
    start += lag;
    for (let at = differences.length - 1; at >= start; at--) differences[at] -= differences[at - lag];
  }
  return differences;
}

function undoDifferences(differences: number[], lags: number[]): void {
  let start = lags.reduce((sum, lag) => sum + lag);
  for (const lag of lags.toReversed()) {
    for (let at = start; at < differences.length; at++) differences[at] += differences[at - lag];
    start -= lag;
  }
}

function totalBits(differences: number[]): number {
  let bits = 0;
  for (const difference of differences) bits += bitLength(Math.abs(difference));
  return bits;
}

/** Zigzag coding: 0, -1, 1, -2, ... become 0, 1, 2, 3, ... */
const toUnsigned = (value: number): number => (value < 0 ? -2 * value - 1 : 2 * value);
const toSigned = (code: number): number => (code % 2 === 1 ? -(code + 1) / 2 : code / 2);

// The code's order follows a running mean of the last numbers' lengths, kept in sixteenths of a bit.
const FIRST_ORDER = 12;
const orderOf = (meanLength: number): number => Math.max(0, meanLength - 4) >> 4;
const nextMean = (meanLength: number, code: number, at: number): number =>
  at < 2 ? 16 * bitLength(code) : meanLength - (meanLength >> 2) + 4 * bitLength(code);

export function writeDifferences(bits: BitWriter, { units, decimals }: FixedPoint): void {
  const divisor = commonDivisor(units);
  const reduced = divisor === 1 ? units : units.map((unit) => unit / divisor);
  const candidates = LAG_CHOICES.map((lags) => differenced(reduced, lags));
  const sizes = candidates.map(totalBits);
  const choice = sizes.indexOf(Math.min(...sizes));
  for (const field of [decimals, divisor - 1, choice]) bits.write(field);
  const differences = candidates[choice];
  for (let at = 0, meanLength = 16 * FIRST_ORDER; at < differences.length; at++) {
    const code = toUnsigned(differences[at]);
    bits.write(code, orderOf(meanLength));
    meanLength = nextMean(meanLength, code, at);
  }
}

export function readDifferences(bits: BitReader, length: number): number[] {
  const [scale, divisor, lags] = [10 ** bits.read(), bits.read() + 1, LAG_CHOICES[bits.read()]];
  const units: number[] = [];
  for (let at = 0, meanLength = 16 * FIRST_ORDER; at < length; at++) {
    const code = bits.read(orderOf(meanLength));
    units.push(toSigned(code));
    meanLength = nextMean(meanLength, code, at);
  }
  undoDifferences(units, lags);
  return units.map((unit) => (unit * divisor) / scale);
}
