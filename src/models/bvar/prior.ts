import { BLOCK_ENDS, BLOCKS } from "./lags.ts";

/** The prior standard deviation of a first lag: of the equation's own series, and of all the others together. */
export interface Tightness {
  readonly own: number;
  readonly cross: number;
}

/** A log-normal belief about a tightness. */
export interface Hyperprior {
  readonly median: number;
  readonly logDeviation: number;
}

export const OWN_TIGHTNESS: Hyperprior = { median: 0.22, logDeviation: 0.7 };
export const CROSS_TIGHTNESS: Hyperprior = { median: 0.03, logDeviation: 1 };

/** Close to a random walk, with the slight persistence that growth in employment has. One value a block. */
const OWN_CENTRES = [0, 0.05, 0.04, 0.02, 0.01];
const OWN_DECAY = BLOCK_ENDS.map((lag) => lag ** 1.6);
const CROSS_DECAY = BLOCK_ENDS.map((lag) => lag ** 2);

/**
 * One equation's Minnesota prior (Litterman 1986): tighter for distant lags and for other series. The other series
 * share one variance, so more predictors do not loosen the whole.
 */
export function minnesotaPrior(
  size: number,
  equation: number,
  { own, cross }: Tightness,
): { centres: number[]; precisions: number[] } {
  const others = size / BLOCKS - 1;
  const centres: number[] = [];
  const precisions: number[] = [];
  for (let series = 0; series <= others; series++) {
    const isOwn = series === equation;
    for (let block = 0; block < BLOCKS; block++) {
      centres.push(isOwn ? OWN_CENTRES[block] : 0);
      precisions.push(isOwn ? OWN_DECAY[block] / (own * own) : (others * CROSS_DECAY[block]) / (cross * cross));
    }
  }
  return { centres, precisions };
}
