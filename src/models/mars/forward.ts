// The forward pass of Friedman (1991), "Multivariate Adaptive Regression Splines", for one equally spaced predictor.
// The limits are the defaults of R's earth, as its manual states them and its trace shows them.
import type { Hinge, HingeMoments } from "./hinges.ts";

/** earth's `nk` of 21 is the intercept and ten pairs, even where half a pair is redundant. */
const MAX_STEPS = 10;
/** earth's `thresh`: the least rise in R² for a step, and how near R² may come to 1. */
const THRESHOLD = 0.001;
/** The chance of following a run of noise that the spans allow (section 3.8). */
const ALPHA = 0.05;
/** Equation 45. */
const END_SPAN = Math.floor(3 - Math.log2(ALPHA));
/** A knot may gain at most this many times what the step before it did. */
const MAX_GAIN_GROWTH = 10;
/** A symmetric series has knots of equal gain. The later one wins, whatever rounding error says. */
const TIE_MARGIN = 1 + 1e-9;

/** The share of a hinge's variance that must be new to the model. earth relaxes it for the last three steps. */
function collinearityTolerance(step: number): number {
  return step < 7 ? 0.01 : 1e-5;
}

/** A hinge, with what is left of it once the model's terms are projected out (Gram-Schmidt on the products). */
interface Candidate {
  readonly hinge: Hinge;
  readonly sumOfSquares: number;
  /** Its coordinates along the orthonormalised terms. */
  readonly loadings: number[];
  residualSumOfSquares: number;
  residualProductWithResponse: number;
}

/** The hinges in the order they entered. There are none if no knot explains anything. */
export function forwardPass(moments: HingeMoments): Hinge[] {
  const candidates = eligibleKnots(moments.n).map((knot) => candidateAt(knot, moments));
  const total = moments.totalSumOfSquares;
  // A mirrored pair spans its rising hinge and the straight line. So the first step brings in the line,
  // and after it the falling half of every pair is redundant.
  const line = candidateAt(0, moments);
  const lineGain = gainOf(line);
  projectOut(line, candidates, moments);

  const hinges: Hinge[] = [];
  let explained = 0;
  let maxGain = Number.POSITIVE_INFINITY;
  for (let step = 0; step < MAX_STEPS && explained < (1 - THRESHOLD) * total; step++) {
    const best = bestCandidate(candidates, collinearityTolerance(step), maxGain);
    if (!best) break;
    const gain = gainOf(best) + (step === 0 ? lineGain : 0);
    if (gain < THRESHOLD * total) break;
    hinges.push(best.hinge);
    if (step === 0) hinges.push({ knot: best.hinge.knot, rises: false });
    candidates.splice(candidates.indexOf(best), 1);
    projectOut(best, candidates, moments);
    explained += gain;
    maxGain = MAX_GAIN_GROWTH * gain;
  }
  return hinges;
}

/** From last to first: a minimum span apart (equation 43), centred between the end spans. */
function eligibleKnots(n: number): number[] {
  const minSpan = Math.floor(-Math.log2(-Math.log(1 - ALPHA) / n) / 2.5);
  const slack = (n - 1 - 2 * END_SPAN) % minSpan;
  const knots: number[] = [];
  for (let knot = n - 1 - END_SPAN - Math.ceil(slack / 2); knot >= END_SPAN; knot -= minSpan) knots.push(knot);
  return knots;
}

function candidateAt(knot: number, moments: HingeMoments): Candidate {
  const hinge = { knot, rises: true };
  const sumOfSquares = moments.product(hinge, hinge);
  return {
    hinge,
    sumOfSquares,
    loadings: [],
    residualSumOfSquares: sumOfSquares,
    residualProductWithResponse: moments.productWithResponse(hinge),
  };
}

/** The fall in the model's residual sum of squares if the candidate entered. */
function gainOf({ residualProductWithResponse: product, residualSumOfSquares }: Candidate): number {
  return (product * product) / residualSumOfSquares;
}

function bestCandidate(candidates: Candidate[], tolerance: number, maxGain: number): Candidate | undefined {
  let best: Candidate | undefined;
  let bestGain = -1;
  for (const candidate of candidates) {
    if (candidate.residualSumOfSquares <= tolerance * candidate.sumOfSquares) continue;
    const gain = gainOf(candidate);
    if (gain > bestGain * TIE_MARGIN && gain < maxGain) {
      best = candidate;
      bestGain = gain;
    }
  }
  return best;
}

function projectOut(entering: Candidate, candidates: Candidate[], moments: HingeMoments): void {
  const norm = Math.sqrt(entering.residualSumOfSquares);
  const responseLoading = entering.residualProductWithResponse / norm;
  for (const candidate of candidates) {
    const { loadings } = candidate;
    let product = moments.product(candidate.hinge, entering.hinge);
    for (let j = 0; j < loadings.length; j++) product -= loadings[j] * entering.loadings[j];
    const loading = product / norm;
    loadings.push(loading);
    candidate.residualSumOfSquares -= loading * loading;
    candidate.residualProductWithResponse -= loading * responseLoading;
  }
}
