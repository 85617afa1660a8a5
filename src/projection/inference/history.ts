import type { Dataset } from "../../datasets/dataset.ts";
import { quantile } from "../../numerics/order-statistics.ts";
import type { Identity } from "./identity.ts";

/** A series with the months by which its families are judged. */
export interface Member extends Identity {
  /** The `HISTORY` months up to the base month. A missing month is NaN. */
  values: Float64Array;
  /** The mean of the last months that it has. */
  size: number;
  /** The multiple that its values are rounded to, such as 1, 0.1 or 250. */
  step: number;
}

export const HISTORY = 240;
/** Classifications are revised, so only the last years must add up. */
const JUDGED_MONTHS = 60;
const RECENT_MONTHS = 24;
const LEAST_MONTHS = 6;
/** The share of months that may disagree, since agencies' files have the odd wrong cell. */
const ODD_MONTHS = 0.05;
/** Agencies adjust a total and its parts separately, which leaves a small difference. */
const ADJUSTMENT_DIFFERENCE = 0.005;
/** Shares taken from different months need not sum to exactly 1. */
const MOST_SHARE = 1.05;
/** Values are compared as multiples of this. */
const FINEST_STEP = 1e-4;

export function withHistory(identities: Identity[], dataset: Dataset, baseMonth: number): Member[] {
  const members = identities.map((identity): Member => {
    const { firstMonth = 0, values: all = [] } = dataset.get(identity.name) ?? {};
    const start = baseMonth - HISTORY + 1 - firstMonth;
    const values = new Float64Array(HISTORY);
    for (let at = 0; at < HISTORY; at++) values[at] = all[start + at] ?? Number.NaN;
    const last = lastValues(values, JUDGED_MONTHS);
    const recent = last.slice(0, RECENT_MONTHS);
    const size = recent.reduce((sum, value) => sum + value, 0) / recent.length;
    return { ...identity, values, size, step: commonDivisor(last) };
  });
  // A series that stays at 300 is not thereby rounded to 300, so one with few values takes the file's step.
  const varies = new Set(members.filter(({ values }) => new Set(lastValues(values, JUDGED_MONTHS)).size >= 6));
  const steps = [...varies].map(({ step }) => step);
  const usual = steps.length > 0 ? quantile(steps, 0.5) : commonDivisor(members.map(({ step }) => step));
  for (const member of members) if (!varies.has(member)) member.step = Math.min(member.step || usual, usual);
  return members.filter(({ size }) => !Number.isNaN(size));
}

/** The latest first. */
function lastValues(values: Float64Array, most: number): number[] {
  const last: number[] = [];
  for (let at = values.length - 1; at >= 0 && last.length < most; at--) {
    if (!Number.isNaN(values[at])) last.push(values[at]);
  }
  return last;
}

function commonDivisor(values: number[]): number {
  let divisor = 0;
  for (const value of values) {
    let rest = Math.round(Math.abs(value) / FINEST_STEP);
    while (rest > 0 && Number.isFinite(rest)) [divisor, rest] = [rest, divisor % rest];
  }
  return divisor * FINEST_STEP;
}

/** How children compare with a parent: equal to within rounding, short of it, above it, or with too little to tell. */
export type Fit = "complete" | "short" | "exceeds" | "unknown";

export function fitOf(parent: Member, children: readonly Member[]): Fit {
  const rounding = children.reduce((sum, { step }) => sum + step, parent.step) / 2 + FINEST_STEP;
  const tolerance = rounding + (parent.adjusted ? ADJUSTMENT_DIFFERENCE * parent.size : 0);
  /** What is left of the parent in the months that have every child, the latest first. */
  const remainders: number[] = [];
  let [months, exceeded] = [0, 0];
  const judged = judgedMonths(parent);
  for (const at of judged) {
    let remainder = parent.values[at];
    let present = 0;
    for (const { values } of children) {
      if (Number.isNaN(values[at])) continue;
      remainder -= values[at];
      present++;
    }
    if (present === 0) continue;
    months++;
    if (remainder < -tolerance) exceeded++;
    if (present === children.length) remainders.push(remainder);
  }
  if (months < LEAST_MONTHS) return "unknown";
  if (exceeded > ODD_MONTHS * months) return "exceeds";
  if (remainders.length < LEAST_MONTHS) {
    // Children that are never published together may be the same jobs under an old and a new code.
    const share = children.reduce((sum, child) => sum + shareOf(child, parent, judged), 0);
    return share > MOST_SHARE + tolerance / parent.size ? "exceeds" : "short";
  }
  const recent = remainders.slice(0, RECENT_MONTHS);
  const count = (holds: (remainder: number) => boolean): number => recent.filter(holds).length;
  if (count((remainder) => remainder > tolerance) > ODD_MONTHS * recent.length) return "short";
  // Rounding errs both ways. A remainder that is small but never negative is a small suppressed child.
  const isOneSided =
    count((remainder) => remainder < -FINEST_STEP) === 0 &&
    count((remainder) => remainder > FINEST_STEP) > 0.75 * recent.length;
  return isOneSided ? "short" : "complete";
}

/** The parent's last months, the latest first. */
function judgedMonths({ values }: Member): number[] {
  const months: number[] = [];
  for (let at = HISTORY - 1; at >= 0 && months.length < JUDGED_MONTHS; at--) {
    if (!Number.isNaN(values[at])) months.push(at);
  }
  return months;
}

function shareOf(child: Member, parent: Member, months: number[]): number {
  const shared = months.filter((at) => !Number.isNaN(child.values[at]));
  const total = ({ values }: Member): number => shared.reduce((sum, at) => sum + values[at], 0);
  return total(child) / total(parent) || 0;
}
