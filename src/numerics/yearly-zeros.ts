const PERIOD = 12;
const USUAL_SHARE = 0.75;
const SHORTEST_HABIT = 3;

/**
 * Whether the zero at a position of a monthly series is part of its season: that calendar month is zero in three
 * years out of four, or has been in every year since this one and for at least three.
 */
export function comesEveryYear(values: Float64Array, position: number): boolean {
  let years = 0;
  let zeroYears = 0;
  let lastNonZero = -1;
  let latestRun = 0;
  for (let t = position % PERIOD; t < values.length; t += PERIOD) {
    years++;
    if (values[t] === 0) {
      zeroYears++;
      latestRun++;
    } else {
      lastNonZero = t;
      latestRun = 0;
    }
  }
  return (zeroYears > 1 && zeroYears >= USUAL_SHARE * years) || (position > lastNonZero && latestRun >= SHORTEST_HABIT);
}
