/**
 * For each of the 12 months after a series, whether the industry is closed then: that calendar month was zero in both
 * of the last two years, and the last year was not zero throughout.
 */
export function findClosedMonths(values: Float64Array): boolean[] {
  const lastYear = values.length - 12;
  const closed: boolean[] = [];
  let isOpen = false;
  for (let t = lastYear; t < values.length; t++) {
    closed.push(values[t] === 0 && values[t - 12] === 0);
    isOpen ||= values[t] !== 0;
  }
  return isOpen ? closed : closed.fill(false);
}

/**
 * Gives each closed month, in every year, the value of the open month before it. A closed month says nothing of the
 * level or the growth, and on a logarithmic scale its zero would outweigh all that does.
 */
export function bridgeClosedMonths(values: Float64Array, closed: readonly boolean[]): void {
  if (!closed.includes(true)) return;
  const isClosed = (t: number): boolean => closed[(t + 12 - (values.length % 12)) % 12];
  const firstOpen = values.findIndex((_, t) => !isClosed(t));
  for (let t = firstOpen + 1; t < values.length; t++) if (isClosed(t)) values[t] = values[t - 1];
  // A closure at the very start has no month before it, and reopens as the next one does.
  const reopening = values[firstOpen + 11] / values[firstOpen + 12];
  values.fill(values[firstOpen] * (Number.isFinite(reopening) ? reopening : 1), 0, firstOpen);
}
