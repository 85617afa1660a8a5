/** The value below which `share` of the ascending values lie, interpolated between neighbours. */
export function sortedQuantile(sorted: Float64Array, share: number): number {
  const position = share * (sorted.length - 1);
  const below = Math.floor(position);
  return sorted[below] + (position - below) * (sorted[Math.ceil(position)] - sorted[below]);
}

/** The same for values in any order. 0 for no values. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return values.length === 0 ? 0 : sortedQuantile(Float64Array.from(values).sort(), share);
}

/** The median of the first `count` values, which it sorts in place. By insertion, for a handful of values. */
export function medianOfFew(values: Float64Array, count: number): number {
  if (count === 0) return 0;
  for (let i = 1; i < count; i++) {
    const value = values[i];
    let j = i;
    for (; j > 0 && values[j - 1] > value; j--) values[j] = values[j - 1];
    values[j] = value;
  }
  return (values[(count - 1) >> 1] + values[count >> 1]) / 2;
}

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.min(highest, Math.max(lowest, value));
}
