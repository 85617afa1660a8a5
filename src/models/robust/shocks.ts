import { medianOfFew } from "../../numerics/order-statistics.ts";
import type { Surprises } from "./surprises.ts";

/** A sudden move and whatever recovery has followed it. Months are positions in the series. */
export interface Shock {
  readonly start: number;
  /** The month furthest from the path that the series was on. */
  readonly peak: number;
  /** The last month of the recovery; `peak` if there has been none. */
  readonly end: number;
  /** The distance from that path at the peak, negative for a fall. */
  readonly depth: number;
  /** The depth in standard deviations of an ordinary month. */
  readonly severity: number;
  /** Whether its largest move was in January, when offices reassign employers to industries. Such a step usually lasts. */
  readonly isRecode: boolean;
}

// Surprises are measured in standard deviations of an ordinary month.
/** A surprise that starts a shock. */
const ONSET = 4.5;
/** A surprise in the same direction, just before or after the onset, that is part of the same move. */
const SAME_MOVE = 2;
/** A surprise during the recovery that is removed whole. */
const STANDS_OUT = 4;
/** How far beyond a random walk's reach the gap must close to count as a recovery. */
const CHANCE = 2;
/** How many times the usual surprise of the six months before it an onset must be. */
const SUDDEN = 3;
export const LONGEST_RECOVERY = 42;

function traceShock(surprises: Surprises, onset: number, earliest: number, firstMonth: number): Shock {
  const { sizes, deviations, deviation } = surprises;
  const direction = Math.sign(sizes[onset]);
  const push = (t: number): number => (direction * sizes[t]) / deviations[t];
  const start = onset > earliest && push(onset - 1) > SAME_MOVE ? onset - 1 : onset;
  let peak = onset;
  while (peak + 1 < sizes.length && push(peak + 1) > SAME_MOVE) peak++;
  let [depth, largest] = [0, onset];
  for (let t = start; t <= peak; t++) {
    depth += sizes[t];
    if (Math.abs(sizes[t]) > Math.abs(sizes[largest])) largest = t;
  }

  // The recovery ends where the gap is smallest, after a charge for what a random walk would have closed by chance.
  const ordinary = Math.max(deviation, Math.min(deviations[onset], deviations[onset - 1]));
  let [gap, end, best] = [depth, peak, Math.abs(depth)];
  for (let t = peak + 1; t < Math.min(sizes.length, peak + LONGEST_RECOVERY); t++) {
    gap += sizes[t];
    const charged = Math.abs(gap) + CHANCE * ordinary * Math.sqrt(t - peak);
    if (charged < best) [end, best] = [t, charged];
    // A later move that dwarfs this one is a shock of its own.
    if (Math.abs(sizes[t]) > 1.5 * Math.abs(depth)) break;
  }
  const isRecode = (firstMonth + largest) % 12 === 0;
  return { start, peak, end, depth, severity: Math.abs(depth) / deviations[onset], isRecode };
}

/** A slide that gathers pace month by month is a trend, however steep it gets. */
function isSudden(sizes: Float64Array, t: number): boolean {
  const before = sizes.slice(Math.max(0, t - 6), t).map((size) => size * Math.sign(sizes[t]));
  return Math.abs(sizes[t]) > SUDDEN * medianOfFew(before, before.length);
}

/** The shocks of a series, oldest first. They do not overlap. */
export function findShocks(surprises: Surprises, firstMonth: number): Shock[] {
  const { sizes, deviations } = surprises;
  const shocks: Shock[] = [];
  let earliest = 1;
  for (let t = 1; t < sizes.length; t++) {
    if (Math.abs(sizes[t]) <= ONSET * deviations[t] || !isSudden(sizes, t)) continue;
    const shock = traceShock(surprises, t, earliest, firstMonth);
    shocks.push(shock);
    t = shock.end;
    earliest = shock.end + 1;
  }
  return shocks;
}

/**
 * The part of each month's change that is put down to a shock: all of the surprise up to the peak, and after it
 * the surprises that stand out and the average pace of the rest.
 */
export function shockChanges({ sizes, deviations }: Surprises, shocks: readonly Shock[]): Float64Array {
  const changes = new Float64Array(sizes.length);
  for (const { start, peak, end } of shocks) {
    const standsOut = (t: number): boolean => t <= peak || Math.abs(sizes[t]) > STANDS_OUT * deviations[t];
    let [rest, months] = [0, 0];
    for (let t = start; t <= end; t++) {
      if (standsOut(t)) continue;
      rest += sizes[t];
      months++;
    }
    for (let t = start; t <= end; t++) changes[t] = standsOut(t) ? sizes[t] : rest / months;
  }
  return changes;
}
