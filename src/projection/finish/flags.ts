import { monthName } from "../../input/months.ts";
import { plural, quote } from "../../input/wording.ts";
import { roundTo } from "../../numerics/round.ts";
import { closeGaps } from "../../pipeline/align/gaps.ts";
import type { OwnForecast } from "../forecast/tasks.ts";
import { counterOf, lastMonthOf, mean, valuesFrom, withNaN } from "../history.ts";
import type { Flag, ProjectedSeries, Revision } from "../output.ts";
import type { PlannedSeries } from "../plan/types.ts";
import { formatJobs, formatShare } from "../wording.ts";

const SHORT_MONTHS = 60;
const RECENT_MONTHS = 60;
/** As fractions: of growth a year, of the second and tenth years' jobs, and of the jobs projected before. */
const LARGE = { fromPast: 0.04, fromParent: 0.03, secondYear: 0.05, tenthYear: 0.1, revision: 0.03 };
/** In units of the data. Less may be rounding. */
const LEAST_UNITS = 3;

export interface Review {
  planned: PlannedSeries;
  own: OwnForecast;
  projected: ProjectedSeries;
  parent: ProjectedSeries | undefined;
  /** How far reconciliation moved the means of the second and the tenth year. */
  moves: [number, number];
  revision: Revision | undefined;
  baseMonth: number;
  decimals: number;
}

function historyFlags({ planned: { history, filled }, own, baseMonth }: Review): Flag[] {
  const flags: Flag[] = [];
  // Nothing says how wrong a thin history makes a forecast, except its band.
  const jobs = (own.intervals.upper_80[11] - own.intervals.lower_80[11]) / 2;
  const given = filled ?? history;
  const lastMonth = lastMonthOf(given);
  const { firstMonth } = given.values.includes(null)
    ? closeGaps({ name: "", ...given, values: withNaN(given) })
    : given;
  const months = lastMonth - firstMonth + 1;
  if (lastMonth < baseMonth) {
    const message = `It stops in ${monthName(lastMonth)}, and is forecast from there.`;
    flags.push({ code: "stops_early", message, jobs });
  }
  if (months < SHORT_MONTHS) {
    flags.push({ code: "short_history", message: `It is forecast from only ${plural(months, "month")}.`, jobs });
  }
  const recent = Math.min(months, RECENT_MONTHS);
  const missing = valuesFrom(history, lastMonth - recent + 1, recent).filter((value) => value === null).length;
  const gaps = [
    ...(firstMonth > given.firstMonth
      ? [`Its months before ${monthName(firstMonth)} are not used, because of gaps.`]
      : []),
    ...(missing > 0 ? [`It lacks ${missing} of its last ${recent} months, which were filled.`] : []),
  ];
  const isRecent = missing > 0 || months < 2 * RECENT_MONTHS;
  if (gaps.length > 0 && isRecent) flags.push({ code: "gapped_history", message: gaps.join(" "), jobs });
  return flags;
}

function yearlyGrowth(from: number, to: number): number | undefined {
  return from > 0 ? (to / from) ** 0.1 - 1 : undefined;
}

function growthFlags({ own, projected, parent, decimals }: Review): Flag[] {
  // After a break in the base year, the level that the series grows from is not that year's mean in the data.
  const level = mean(own.lastYear);
  const growth = yearlyGrowth(level, projected.ten_year_jobs);
  if (growth === undefined) return [];
  const compare = (code: Flag["code"], other: number | null | undefined, large: number, what: string): Flag[] => {
    if (other === null || other === undefined || Math.abs(growth - other) < large) return [];
    if (level * Math.abs((1 + growth) ** 10 - (1 + other) ** 10) < LEAST_UNITS / 10 ** decimals) return [];
    const message = `It is projected at ${formatShare(growth)} a year, against ${formatShare(other)} ${what}.`;
    return [{ code, message, jobs: level * Math.abs(growth - other) }];
  };
  const parentGrowth = parent && yearlyGrowth(parent.base_year_jobs, parent.ten_year_jobs);
  return [
    ...compare("growth_unlike_past", own.pastGrowth, LARGE.fromPast, "in its own past"),
    ...compare("growth_unlike_parent", parentGrowth, LARGE.fromParent, `for its parent, ${quote(parent?.title ?? "")}`),
  ];
}

function movementFlags({ projected, moves, revision, decimals }: Review): Flag[] {
  const flags: Flag[] = [];
  const isLarge = (move: number, from: number, share: number): boolean =>
    Math.abs(move) >= Math.max(LEAST_UNITS / 10 ** decimals, share * Math.abs(from));
  const describe = (move: number, from: number): string =>
    `${move > 0 ? "up" : "down"} by ${formatJobs(Math.abs(move), decimals)}${from > 0 ? ` (${formatShare(move / from)})` : ""}`;
  const moved = [
    { year: "second", move: moves[0], from: projected.two_year_jobs - moves[0], share: LARGE.secondYear },
    { year: "tenth", move: moves[1], from: projected.ten_year_jobs - moves[1], share: LARGE.tenthYear },
  ].find(({ move, from, share }) => isLarge(move, from, share));
  if (moved) {
    const message = `Making the parts add up moved its ${moved.year} year ${describe(moved.move, moved.from)}.`;
    flags.push({ code: "large_reconciliation", message, jobs: Math.abs(moved.move) });
  }
  if (revision && isLarge(revision.change, revision.previous, LARGE.revision)) {
    const message = `The year to ${monthName(counterOf(revision.month))} is revised ${describe(revision.change, revision.previous)} since the previous projection.`;
    flags.push({ code: "large_revision", message, jobs: Math.abs(revision.change) });
  }
  return flags;
}

/** What to review in a series, with the most jobs in question first. */
export function flagsOf(review: Review): Flag[] {
  return [...review.own.flags, ...historyFlags(review), ...growthFlags(review), ...movementFlags(review)]
    .map((flag) => ({ ...flag, jobs: roundTo(flag.jobs, review.decimals) }))
    .sort((a, b) => b.jobs - a.jobs);
}

/** Ranks the flagged series by the jobs in question. A remainder counts for a quarter, since nobody publishes it. */
export function rankForReview(all: readonly ProjectedSeries[]): void {
  const weightOf = ({ flags, source }: ProjectedSeries): number => flags[0].jobs * (source === "other" ? 0.25 : 1);
  const flagged = all.filter(({ flags }) => flags.length > 0).sort((a, b) => weightOf(b) - weightOf(a));
  flagged.forEach((series, index) => {
    series.review_rank = index + 1;
  });
}
