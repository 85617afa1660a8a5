const LONGEST_RUN = 3;
/** A year of values above this many steps of the grid does not fall to zero by rounding. */
const LARGE_STEPS = 5;

/**
 * Statistical offices publish a withheld value as 0. A short run of zeros after a year of large values is taken for
 * that, and filled from the year before at the latest yearly growth. `months` are the positions filled.
 */
export function fillSuppressed(published: Float64Array, grid: number): { values: Float64Array; months: number[] } {
  const values = published.slice();
  const months: number[] = [];
  for (let from = values.indexOf(0, 13); from >= 0; from = values.indexOf(0, from + 1)) {
    if (!values.subarray(from - 13, from).every((value) => value > LARGE_STEPS * grid)) continue;
    // A zero in the same month a year before makes it a closed season.
    if (published[from - 12] === 0) continue;
    let end = from;
    while (values[end] === 0) end++;
    if (end - from > LONGEST_RUN) continue;
    for (let t = from; t < end; t++) {
      values[t] = (values[t - 12] * values[from - 1]) / values[from - 13];
      months.push(t);
    }
  }
  return { values, months };
}
