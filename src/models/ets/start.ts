import { Matrix, solve } from "ml-matrix";
import { type Form, type Parameters, PERIOD, type State } from "./form.ts";
import { DAMPING_BOUNDS, SMOOTHING_BOUNDS } from "./region.ts";

/** First guesses at the initial state, with and without a trend. */
export interface StartStates {
  flat: State;
  trended: State;
}

/** The heuristic of Hyndman et al. (2008), with the line fitted to two years as R does. */
export function startStates(y: Float64Array): StartStates {
  const seasonal = y.length < 3 * PERIOD ? seasonAroundLine(y) : seasonAroundMovingAverage(y);
  const adjusted = y.slice(0, 2 * PERIOD).map((value, t) => value - seasonal[t]);
  const season = seasonal.slice(0, PERIOD);
  const level = mean(adjusted);
  const middle = (adjusted.length + 1) / 2;
  const slope =
    mean(adjusted.map((value, t) => (value - level) * (t + 1 - middle))) / ((adjusted.length ** 2 - 1) / 12);
  return { flat: { level, slope: 0, season }, trended: { level: level - slope * middle, slope, season } };
}

/** The point from which R's search starts. */
export function startParameters({ trend }: Form, states: StartStates): Parameters {
  const { lower, upper } = SMOOTHING_BOUNDS;
  const alpha = lower + (0.2 * (upper - lower)) / PERIOD;
  const { level, slope, season } = trend === "N" ? states.flat : states.trended;
  return {
    alpha,
    beta: trend === "N" ? 0 : lower + 0.1 * (alpha - lower),
    gamma: lower + 0.05 * (1 - alpha - lower),
    phi: trend === "Ad" ? DAMPING_BOUNDS.lower + 0.99 * (DAMPING_BOUNDS.upper - DAMPING_BOUNDS.lower) : 1,
    level,
    slope,
    season: season.slice(),
  };
}

/** Classical decomposition: each calendar month's mean distance from a centred 2 x 12 moving average. */
function seasonAroundMovingAverage(y: Float64Array): Float64Array {
  const half = PERIOD / 2;
  const totals = new Float64Array(PERIOD);
  const counts = new Float64Array(PERIOD);
  for (let t = half; t < y.length - half; t++) {
    let window = (y[t - half] + y[t + half]) / 2;
    for (let lag = 1 - half; lag < half; lag++) window += y[t + lag];
    totals[t % PERIOD] += y[t] - window / PERIOD;
    counts[t % PERIOD]++;
  }
  const means = totals.map((total, month) => total / counts[month]);
  const centre = mean(means);
  return y.map((_, t) => means[t % PERIOD] - centre);
}

/** For under three years: all that is left after the line of a regression on time and one yearly wave. */
function seasonAroundLine(y: Float64Array): Float64Array {
  const frequency = (2 * Math.PI) / PERIOD;
  const design = Array.from(y, (_, t) => [1, t + 1, Math.sin(frequency * (t + 1)), Math.cos(frequency * (t + 1))]);
  const [intercept, slope] = solve(new Matrix(design), Matrix.columnVector(Array.from(y))).getColumn(0);
  return y.map((value, t) => value - intercept - slope * (t + 1));
}

function mean(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0) / values.length;
}
