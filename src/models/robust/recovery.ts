import { clamp } from "../../numerics/order-statistics.ts";
import { approach } from "./growth.ts";
import type { PreparedSeries } from "./prepare.ts";
import { LONGEST_RECOVERY, type Shock } from "./shocks.ts";

/** A recent shock that the series has not yet made up. */
export interface OpenShock {
  readonly shock: Shock;
  /** Months since its peak. */
  readonly age: number;
  /** What it would take to return to the level before the shock, on the model's scale. */
  readonly gap: number;
}

/** Months over which a shock loses its hold on the forecast, by a factor of e. */
const FADING = 24;
/** The most of a gap that is expected to close. */
const LARGEST_SHARE = 0.8;
/** The severity at which a fall is as likely to be a lasting shift as a passing one. */
const DOUBTFUL_SEVERITY = 4;
/**
 * `patience` is the months after which a return that has not begun is unlikely to, and `persistence` the part of it
 * still to come after each month. A sudden rise, such as a short contract, ends soon or not at all.
 */
const FALL = { patience: 14, persistence: 0.89 };
const RISE = { patience: 4, persistence: 0.6 };

/** The deepest recent shock, with older ones counting less. */
export function findOpenShock({ shocks, modelled, season }: PreparedSeries): OpenShock | undefined {
  const last = modelled.length - 1;
  let open: OpenShock | undefined;
  let largest = 0;
  for (const shock of shocks) {
    const age = last - shock.peak;
    if (age >= LONGEST_RECOVERY) continue;
    const before = shock.start - 1;
    const moved = modelled[last] - season[last] - (modelled[before] - season[before]);
    const gap = -shock.depth * clamp(moved / shock.depth, 0, 1);
    const weight = Math.abs(shock.depth) * Math.exp(-age / FADING);
    if (weight > largest) [open, largest] = [{ shock, age, gap }, weight];
  }
  return open;
}

/** 1 in the month of the peak, falling towards 0. */
export function freshness({ age }: OpenShock): number {
  return Math.exp(-age / FADING);
}

/** How likely a fall is to pass: most if it is severe and fresh, and not at all once the series has settled. */
function chanceOfMending(open: OpenShock): number {
  const { shock, age, gap } = open;
  const mended = 1 - Math.abs(gap / shock.depth);
  const unsettled = Math.max(Math.exp(-((age / FALL.patience) ** 2)), Math.min(1, 3 * mended));
  return (unsettled * freshness(open)) / (1 + (DOUBTFUL_SEVERITY / shock.severity) ** 2);
}

/** What the recovery from an open shock adds to each forecast month. None is expected from a recode. */
export function recoveryPath(open: OpenShock | undefined, horizon: number): Float64Array {
  if (!open || open.shock.isRecode) return new Float64Array(horizon);
  const most = LARGEST_SHARE * open.gap;
  return open.shock.depth > 0
    ? approach(most * Math.exp(-open.age / RISE.patience), RISE.persistence, horizon)
    : approach(most * chanceOfMending(open), FALL.persistence, horizon);
}
