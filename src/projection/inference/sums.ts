import { OrthogonalBasis } from "../../numerics/least-squares/orthogonal-basis.ts";
import { quantile } from "../../numerics/order-statistics.ts";
import { fitOf, HISTORY, type Member } from "./history.ts";

const LEAST_MONTHS = 18;
/** With nearly as many series as months, a regression fits anything. */
const MOST_SERIES_PER_MONTH = 0.8;

/**
 * Whether the history alone shows a sum, with no name to suggest it. Small flat series add up by chance, so the parent
 * must move by much more than the rounding.
 */
export function isEvidentSum(parent: Member, parts: readonly Member[]): boolean {
  if (parts.length === 0 || fitOf({ ...parent, adjusted: false }, parts) !== "complete") return false;
  const shared = parent.values.filter((value, at) => parts.every(({ values }) => !Number.isNaN(value + values[at])));
  const rounding = Math.sqrt(parts.reduce((sum, { step }) => sum + step ** 2, parent.step ** 2));
  const recent = shared.slice(-60);
  return shared.length >= LEAST_MONTHS && quantile(recent, 0.9) - quantile(recent, 0.1) > 3 * rounding;
}

/**
 * Finds the series that are sums of others, each with the smallest parts that make it up. Every series is regressed
 * on the smaller ones that are no sums, and a sum shows as coefficients of 0 and 1.
 */
export function findSums(members: readonly Member[]): Map<Member, Member[]> {
  const ascending = members.filter(({ size }) => size > 0).sort((a, b) => a.size - b.size);
  const sums = new Map<Member, Member[]>();
  const months = sharedMonths(ascending);
  const basis = new OrthogonalBasis();
  const smallest: Member[] = [];
  for (const member of months.length >= LEAST_MONTHS ? ascending : []) {
    const column = Float64Array.from(months, (at) => member.values[at]);
    if (column.some(Number.isNaN)) continue;
    const weights = basis.regress(column).coefficients.map(Math.round);
    const parts = smallest.filter((_, at) => weights[at] === 1);
    if (weights.every((weight) => weight === 0 || weight === 1) && isEvidentSum(member, parts)) sums.set(member, parts);
    else if (basis.rank >= MOST_SERIES_PER_MONTH * months.length) break;
    else if (basis.add(column) > 0) smallest.push(member);
  }
  // The largest may be the total of all the rest, however many they are.
  const largest = ascending.at(-1);
  const rest = members.filter((member) => member !== largest && !sums.has(member));
  if (largest && !sums.has(largest) && isEvidentSum(largest, rest)) sums.set(largest, rest);
  return sums;
}

/** The months that every series has, or where those are few, the months that nearly all have. */
function sharedMonths(members: readonly Member[]): number[] {
  const counts = Array.from(
    { length: HISTORY },
    (_, at) => members.filter(({ values }) => !Number.isNaN(values[at])).length,
  );
  const having = (share: number): number[] => [...counts.keys()].filter((at) => counts[at] >= share * members.length);
  const [all, most] = [having(1), having(0.9)];
  return all.length >= most.length / 2 ? all : most;
}
