/** Months in a seasonal cycle. */
export const PERIOD = 12;

/** One of the models with an additive season, in the notation of Hyndman et al. (2008). */
export interface Form {
  readonly error: "A" | "M";
  readonly trend: "N" | "A" | "Ad";
}

export interface Smoothing {
  alpha: number;
  /** 0 without a trend. */
  beta: number;
  gamma: number;
  /** The trend's damping: 1 for none. */
  phi: number;
}

export interface State {
  level: number;
  slope: number;
  /** The seasonal terms of the next 12 months, in order. */
  season: Float64Array;
}

export interface Parameters extends Smoothing, State {}

export function formName({ error, trend }: Form): string {
  return `ETS(${error},${trend},A)`;
}

/**
 * The free parameters as the optimiser sees them. The order is R's, since it settles ties in the simplex.
 * The seasonal terms run backwards, and the first month's is left out because they sum to zero.
 */
export function toVector({ trend }: Form, { alpha, beta, gamma, phi, level, slope, season }: Parameters): Float64Array {
  const leading = {
    N: [alpha, gamma, level],
    A: [alpha, beta, gamma, level, slope],
    Ad: [alpha, beta, gamma, phi, level, slope],
  }[trend];
  return Float64Array.of(...leading, ...season.slice(1).reverse());
}

/** The inverse of `toVector`. It writes into `parameters`, as it runs once for every trial point. */
export function readVector({ trend }: Form, vector: Float64Array, parameters: Parameters): void {
  const trended = trend !== "N";
  let next = 0;
  parameters.alpha = vector[next++];
  parameters.beta = trended ? vector[next++] : 0;
  parameters.gamma = vector[next++];
  parameters.phi = trend === "Ad" ? vector[next++] : 1;
  parameters.level = vector[next++];
  parameters.slope = trended ? vector[next++] : 0;
  const { season } = parameters;
  let total = 0;
  for (let month = PERIOD - 1; month > 0; month--) {
    const term = vector[next++];
    season[month] = term;
    total += term;
  }
  season[0] = -total;
}
