import { invalid } from "../../input/errors.ts";
import { isoMonth, monthName } from "../../input/months.ts";
import { listSome, plural, quote } from "../../input/wording.ts";
import { counterOf, fillGaps, type Monthly, mean, valueAt } from "../history.ts";
import type { Adjustment, Family } from "../inputs.ts";
import { formatJobs } from "../wording.ts";
import { combine } from "./computed.ts";
import type { Draft, Drafts } from "./types.ts";

const RECENT_MONTHS = 24;
/** With fewer different values, a common divisor may be chance. */
const VALUES_FOR_STEP = 5;
/** An excess beyond rounding is let pass only if it is this small a share of the parent, in this few of the months. */
const SLIGHT_EXCESS = { size: 0.01, months: 0.25 };

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** The step in which a series is published, such as 100 jobs, if its values show it. */
function stepOf({ values }: Monthly, decimals: number): number | undefined {
  const scale = 10 ** decimals;
  const distinct = new Set(values.slice(-60).map((value) => Math.round(Math.abs(value ?? 0) * scale)));
  return distinct.size < VALUES_FOR_STEP ? undefined : [...distinct].reduce(greatestCommonDivisor) / scale;
}

/** Compares the families of a given hierarchy with their history. */
export class Shortfalls {
  private readonly drafts: Drafts;
  private readonly eventsOf: (name: string) => readonly Adjustment[];
  /** How far rounding alone can have moved each series: a whole step, since agencies also add up rounded figures. */
  private readonly steps = new Map<string, number>();
  private readonly finestStep: number;

  constructor(drafts: Drafts, eventsOf: (name: string) => readonly Adjustment[]) {
    this.drafts = drafts;
    this.eventsOf = eventsOf;
    for (const { name, history } of drafts.series.values()) {
      const step = stepOf(history, drafts.decimals);
      if (step !== undefined) this.steps.set(name, step);
    }
    this.finestStep = this.steps.size > 0 ? Math.min(...this.steps.values()) : 10 ** -drafts.decimals;
  }

  /** A computed parent carries the rounding of all its children. */
  noteSum({ parent, children }: Family): void {
    this.steps.set(parent, this.roundingOf(children));
  }

  /** Whether the children fall short of their parent. Throws if they exceed it. */
  fallsShort(family: Family): boolean {
    const { series, decimals } = this.drafts;
    const names = [family.parent, ...family.children];
    const [parent, ...children] = names.map((name) => (series.get(name) as Draft).history);
    const rounding = this.roundingOf(names) * (1 + 1e-9);
    const rest = combine([parent], children, decimals);
    this.refuseExcess(family, parent, rest, rounding);

    let recent = rest.values.filter((value) => value !== null).slice(-RECENT_MONTHS);
    if (recent.length === 0) {
      recent = combine([fillGaps(parent)], children.map(fillGaps), decimals).values.filter((value) => value !== null);
    }
    // Rounding goes both ways and mostly cancels, so a small rest that persists is a real one.
    const step = rounding / names.length;
    const persists = mean(recent) > (Math.min(...recent) >= 0 ? 0.75 : Math.sqrt(names.length)) * step;
    return persists || recent.some((value) => value > rounding);
  }

  private roundingOf(names: readonly string[]): number {
    return names.reduce((sum, name) => sum + (this.steps.get(name) ?? this.finestStep), 0);
  }

  private refuseExcess(family: Family, parent: Monthly, rest: Monthly, rounding: number): void {
    const excessAt = (month: number): number => -(valueAt(rest, month) ?? 0);
    let months = rest.values.map((_, t) => rest.firstMonth + t).filter((month) => excessAt(month) > rounding);
    if (months.length === 0) return;
    for (const { type, month, until = month } of [family.parent, ...family.children].flatMap(this.eventsOf)) {
      if (month === undefined || until === undefined) continue;
      if (type === "break") months = months.filter((at) => at >= counterOf(month));
      if (type === "outlier") months = months.filter((at) => at < counterOf(month) || at > counterOf(until));
    }
    if (months.length === 0) return;

    const isCommon = months.length > SLIGHT_EXCESS.months * rest.values.filter((value) => value !== null).length;
    const isLarge = months.some((month) => excessAt(month) > SLIGHT_EXCESS.size * (valueAt(parent, month) ?? 0));
    const worst = months.reduce((a, b) => (excessAt(b) >= excessAt(a) ? b : a));
    const fault = `The children of ${quote(family.parent)} exceed it by more than rounding in ${plural(months.length, "month")}, most in ${monthName(worst)}, by ${formatJobs(excessAt(worst), this.drafts.decimals)}.`;
    if (isCommon || isLarge) {
      throw invalid(
        `${fault} They are ${listSome(
          family.children.map((child) => quote(child)),
          10,
        )}. Take out a child that does not belong, give children that overlap different groupings, or declare a wrong month such as ${isoMonth(worst)} an outlier.`,
      );
    }
    this.drafts.notes.push(`${fault} That is too little and too rare to refuse the family.`);
  }
}
