import { BLOCK_ENDS } from "./lags.ts";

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
export const OWN_CENTRES = [0, 0.05, 0.04, 0.02, 0.01];
const OWN_DECAY = BLOCK_ENDS.map((lag) => lag ** 1.6);
const CROSS_DECAY = BLOCK_ENDS.map((lag) => lag ** 2);

/** The Minnesota prior (Litterman 1986) on an equation's own lags, block by block: tighter for distant ones. */
export function ownPrecisions(own: number): number[] {
  return scaled(OWN_DECAY, 1 / (own * own));
}

/** The same, centred on 0, on each of the other series. They share one variance, so more do not loosen the whole. */
export function crossPrecisions(cross: number, others: number): number[] {
  return scaled(CROSS_DECAY, others / (cross * cross));
}

function scaled(decay: readonly number[], by: number): number[] {
  return [decay[0] * by, decay[1] * by, decay[2] * by, decay[3] * by, decay[4] * by];
}
