import { zeros } from "../../numerics/zeros.ts";
import { Elimination } from "./elimination.ts";
import { BLOCKS, type LaggedSeries } from "./lags.ts";
import { gatherMoments, type Moments, type Sample, sampleOf } from "./moments.ts";
import {
  CROSS_TIGHTNESS,
  crossPrecisions,
  type Hyperprior,
  OWN_CENTRES,
  OWN_TIGHTNESS,
  ownPrecisions,
  type Tightness,
} from "./prior.ts";

export interface Posterior {
  /** The posterior mean of each equation: series after series, block after block. */
  readonly coefficients: readonly Float64Array[];
  readonly tightness: Tightness;
  /** Of the outcome's equation. */
  readonly rsq: number;
}

/** The grid of each tightness, as multiples of its hyperprior's median. */
const GRID = [1 / 3, 1, 3].map((multiple) => ({ multiple, log: Math.log(multiple) }));

interface Workspace {
  readonly elimination: Elimination;
  readonly xx: Float64Array;
  readonly xy: readonly Float64Array[];
  /** The outcome's X'y as it is reduced: by the predictors, then by its own lags. */
  readonly target: Float64Array;
  readonly ownTarget: Float64Array;
  /** Two Schur complements: one that several priors go on from, and one for the prior at hand. */
  readonly shared: Float64Array;
  readonly scratch: Float64Array;
}

/** One for each number of series, reused by every fit. */
const workspaces: Workspace[] = [];

function workspace(seriesCount: number): Workspace {
  if (workspaces[seriesCount]) return workspaces[seriesCount];
  const size = seriesCount * BLOCKS;
  const [xx, shared, scratch] = Array.from({ length: 3 }, () => new Float64Array(size * size));
  const [target, ownTarget, ...xy] = Array.from({ length: 2 + seriesCount }, () => new Float64Array(size));
  const made = { elimination: new Elimination(size), xx, xy, target, ownTarget, shared, scratch };
  // Wide systems are rare and large, and are not worth keeping.
  if (seriesCount <= 10) workspaces[seriesCount] = made;
  return made;
}

/**
 * The log marginal likelihood of the outcome's equation, as a function of the own tightness that lasts until the
 * workspace is next used. The predictors are integrated out once, which leaves five regressors.
 */
function likelihoodAt(cross: number, moments: Moments, room: Workspace): (own: number) => number {
  const { size, months, xx, xy } = moments;
  const { elimination, target, ownTarget, shared, scratch } = room;
  const others = size / BLOCKS - 1;
  const onPredictors = crossPrecisions(cross, others);
  target.set(xy[0]);
  let { yy } = moments;
  let logDeterminant = 0;
  for (let series = others; series > 0; series--) {
    logDeterminant += Math.log(elimination.eliminate(series, onPredictors, series === others ? xx : shared, shared));
    yy -= elimination.reduce(series, target);
  }
  return (own) => {
    const precisions = ownPrecisions(own);
    let unexplained = yy;
    for (let block = 0; block < BLOCKS; block++) {
      ownTarget[block] = target[block] + precisions[block] * OWN_CENTRES[block];
      unexplained += precisions[block] * OWN_CENTRES[block] * OWN_CENTRES[block];
    }
    const determinant = elimination.eliminate(0, precisions, others > 0 ? shared : xx, scratch);
    unexplained -= elimination.reduce(0, ownTarget);
    return -(logDeterminant + Math.log(determinant) + months * Math.log(1 + Math.max(unexplained, 0))) / 2;
  };
}

function averageOverGrid({ median, logDeviation }: Hyperprior, logLikelihood: (value: number) => number): number {
  const scores = GRID.map(({ multiple, log }) => logLikelihood(median * multiple) - (log / logDeviation) ** 2 / 2);
  const best = Math.max(...scores);
  let logSum = 0;
  let total = 0;
  for (let i = 0; i < GRID.length; i++) {
    const weight = Math.exp(scores[i] - best);
    logSum += weight * GRID[i].log;
    total += weight;
  }
  return median * Math.exp(logSum / total);
}

/**
 * Each tightness is its posterior mean over a grid, by the marginal likelihood of the outcome's equation and a
 * log-normal hyperprior (Giannone, Lenza and Primiceri 2015).
 */
function chooseTightness(moments: Moments, room: Workspace): Tightness {
  const atMedianCross = likelihoodAt(CROSS_TIGHTNESS.median, moments, room);
  const own = averageOverGrid(OWN_TIGHTNESS, atMedianCross);
  if (moments.size === BLOCKS) return { own, cross: 0 };
  const atMedian = atMedianCross(own);
  const cross = averageOverGrid(CROSS_TIGHTNESS, (value) =>
    value === CROSS_TIGHTNESS.median ? atMedian : likelihoodAt(value, moments, room)(own),
  );
  return { own, cross };
}

/** An equation's prior differs from the next one's in two series only, so the series after those are eliminated once. */
function posteriorMeans({ size, xx, xy }: Moments, { own, cross }: Tightness, room: Workspace): Float64Array[] {
  const { elimination, shared, scratch } = room;
  const others = size / BLOCKS - 1;
  const onOwn = ownPrecisions(own);
  const onOthers = crossPrecisions(cross, others);
  const means = xy.map(() => zeros(size));
  for (let equation = others; equation >= 0; equation--) {
    const source = equation === others ? xx : shared;
    elimination.eliminate(equation, onOwn, source, scratch);
    for (let series = equation - 1; series >= 0; series--) elimination.eliminate(series, onOthers, scratch, scratch);
    const mean = means[equation];
    mean.set(xy[equation]);
    for (let block = 0; block < BLOCKS; block++) mean[equation * BLOCKS + block] += onOwn[block] * OWN_CENTRES[block];
    elimination.solve(mean);
    if (equation > 0) elimination.eliminate(equation, onOthers, source, shared);
  }
  return means;
}

function explainedShare({ size, xx, xy, yy }: Moments, mean: Float64Array): number {
  let explained = 0;
  for (let i = 0; i < size; i++) {
    let fitted = mean[i] * xx[i * size + i];
    for (let j = 0; j < i; j++) fitted += 2 * mean[j] * xx[i * size + j];
    explained += mean[i] * (2 * xy[0][i] - fitted);
  }
  return yy > 1e-6 ? explained / yy : Number.NaN;
}

/** Fits every equation on the months that all series have. */
export function estimate(system: readonly LaggedSeries[], sample: Sample = sampleOf(system)): Posterior {
  const room = workspace(system.length);
  const moments = gatherMoments(system, sample, room);
  const tightness = chooseTightness(moments, room);
  const coefficients = posteriorMeans(moments, tightness, room);
  return { coefficients, tightness, rsq: explainedShare(moments, coefficients[0]) };
}
