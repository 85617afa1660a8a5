/** Subsets are numbered by size and then in lexicographic order, so that a part is just a range of numbers. */

export function binomial(n: number, k: number): number {
  let count = 1;
  for (let i = 0; i < k; i++) count = (count * Math.max(0, n - i)) / (i + 1);
  return count;
}

export function countSubsets(candidates: number, largest: number): number {
  let count = 0;
  for (let size = 1; size <= largest; size++) count += binomial(candidates, size);
  return count;
}

/** The subset with that number, by the combinatorial number system (Knuth, TAOCP 7.2.1.3). */
export function subsetAt(candidates: number, position: number): number[] {
  let rest = position;
  let size = 1;
  for (; size < candidates && rest >= binomial(candidates, size); size++) rest -= binomial(candidates, size);
  const members: number[] = [];
  for (let candidate = 0; members.length < size && candidate < candidates; candidate++) {
    const startingHere = binomial(candidates - candidate - 1, size - members.length - 1);
    if (rest < startingHere) members.push(candidate);
    else rest -= startingHere;
  }
  return members;
}

export function nextSubset(candidates: number, members: readonly number[]): number[] {
  const size = members.length;
  const movable = members.findLastIndex((member, at) => member < candidates - size + at);
  if (movable < 0) return Array.from({ length: size + 1 }, (_, at) => at);
  return members.map((member, at) => (at < movable ? member : members[movable] + 1 + at - movable));
}
