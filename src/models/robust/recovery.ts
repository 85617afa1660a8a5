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

export const R = { share: 0.8, rate: 0.9, fade: 24, sev: 8, up: 0.3, stall: 6 };

/** The recent shock with the most left to make up, if there is one. */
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
    const weight = Math.abs(shock.depth) * Math.exp(-age / R.fade);
    if (weight > largest) [open, largest] = [{ shock, age, gap }, weight];
  }
  return open;
}

/** The share of the gap that is expected to close. A severe fall that is fresh, or already mending, mostly does. */
export function recoveryShare({ shock, age, gap }: OpenShock): number {
  const severe = shock.severity ** 2 / (shock.severity ** 2 + R.sev ** 2);
  const mended = 1 - Math.abs(gap / shock.depth);
  const alive = Math.max(Math.exp(-age / R.stall), Math.min(1, 3 * mended));
  return R.share * severe * alive * Math.exp(-age / (2 * R.fade)) * (shock.depth > 0 ? R.up : 1);
}

/** What the recovery from an open shock adds to each forecast month. */
export function recoveryPath(open: OpenShock | undefined, horizon: number): Float64Array {
  const path = new Float64Array(horizon);
  if (!open) return path;
  const total = open.gap * recoveryShare(open);
  for (let h = 0, left = R.rate; h < horizon; h++, left *= R.rate) path[h] = total * (1 - left);
  return path;
}
