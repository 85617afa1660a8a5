import { clamp } from "../../numerics/order-statistics.ts";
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
/** Months after which a recovery that has not begun is unlikely to. */
const PATIENCE = 14;
const LARGEST_SHARE = 0.8;
/** The severity at which a shock is as likely to be a lasting shift as a passing one. */
const DOUBTFUL_SEVERITY = 4;
/** Sudden rises last more often than sudden falls. */
const RISE_FACTOR = 0.3;
/** The part of the recovery still to come after each month. */
const PERSISTENCE = 0.89;

/** The deepest recent shock, with older ones counting less. A January recode is taken to last, and is never open. */
export function findOpenShock({ shocks, modelled, season }: PreparedSeries): OpenShock | undefined {
  const last = modelled.length - 1;
  let open: OpenShock | undefined;
  let largest = 0;
  for (const shock of shocks) {
    const age = last - shock.peak;
    if (age >= LONGEST_RECOVERY || shock.isRecode) continue;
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

export function mendedShare({ shock, gap }: OpenShock): number {
  return 1 - Math.abs(gap / shock.depth);
}

/** The part of the gap that may yet close. None of it may once the series has settled at its new level. */
export function closableGap(open: OpenShock): number {
  return open.gap * Math.max(Math.exp(-((open.age / PATIENCE) ** 2)), Math.min(1, 3 * mendedShare(open)));
}

/** The share of that which is expected to close. A severe and fresh fall mostly does. */
function recoveryShare(open: OpenShock): number {
  const { shock } = open;
  const severe = 1 / (1 + (DOUBTFUL_SEVERITY / shock.severity) ** 2);
  return LARGEST_SHARE * severe * freshness(open) * (shock.depth > 0 ? RISE_FACTOR : 1);
}

/** What the recovery from an open shock adds to each forecast month. */
export function recoveryPath(open: OpenShock | undefined, horizon: number): Float64Array {
  const path = new Float64Array(horizon);
  if (!open) return path;
  const total = closableGap(open) * recoveryShare(open);
  for (let h = 0, left = PERSISTENCE; h < horizon; h++, left *= PERSISTENCE) path[h] = total * (1 - left);
  return path;
}
