/** Rounds to an integer as R does: halves go to the even neighbour. Never gives -0. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return (rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded) + 0;
}

export const MAX_DECIMALS = 6;
const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6];

/** A difference below this share of a value is floating-point noise, as in 0.1 + 0.2. */
const NOISE = 1e-13;

/** Rounds to 0 to `MAX_DECIMALS` decimals, with halves going to the even neighbour. */
export function roundTo(value: number, decimals: number): number {
  if (decimals === 0) return roundHalfEven(value);
  return roundHalfEven(value * POWERS_OF_TEN[decimals]) / POWERS_OF_TEN[decimals];
}

/** The fewest decimals that write all the values, up to `MAX_DECIMALS`. Missing values do not count. */
export function decimalsOf(values: ArrayLike<number | null>): number {
  let decimals = 0;
  for (let t = 0; t < values.length; t++) {
    const value = values[t] ?? 0;
    while (decimals < MAX_DECIMALS && Math.abs(roundTo(value, decimals) - value) > NOISE * Math.abs(value)) decimals++;
  }
  return decimals;
}
