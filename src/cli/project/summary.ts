import { groupBy } from "../../datasets/collections.ts";
import { monthName } from "../../input/months.ts";
import { listSome, plural } from "../../input/wording.ts";
import { counterOf } from "../../projection/history.ts";
import type { Family } from "../../projection/inputs.ts";
import type { Flag, ProjectedSeries, Projection } from "../../projection/output.ts";
import { formatJobs, formatShare } from "../../projection/wording.ts";
import { formatTable, printable } from "../table.ts";

const SHOWN = { totals: 5, reasons: 4, notes: 6, flags: 5, revisions: 5 };

/** `Addison: Construction [Addison:23]`, since an agency's id alone says little. */
function labelOf({ name, title, area }: Pick<ProjectedSeries, "name" | "title" | "area">): string {
  if (title === name) return name;
  return `${area === "" || title.includes(area) ? "" : `${area}: `}${title} [${name}]`;
}

/** A heading over the first few lines, and a count of the rest. Nothing if there are no lines. */
function section(heading: string, lines: readonly string[], most: number): string {
  if (lines.length === 0) return "";
  const shown = [...lines.slice(0, most), ...(lines.length > most ? [`and ${lines.length - most} more`] : [])];
  return `\n${heading}\n${shown.map((line) => `  ${printable(line)}\n`).join("")}`;
}

function opening({ series, families, model, base_month, adjustments }: Projection): string {
  const count = (source: ProjectedSeries["source"]): number => series.filter((one) => one.source === source).length;
  const added = [
    ...(count("sum") > 0 ? [plural(count("sum"), "sum")] : []),
    ...(count("other") > 0 ? [plural(count("other"), "remainder")] : []),
  ];
  const fallbacks = series.filter((one) => one.model !== model).length;
  const sentences = [
    `Projected ${count("data")} series${added.length > 0 ? ` and ${added.join(" and ")}` : ""} with ${model}, for ten years from ${monthName(counterOf(base_month))}.`,
    ...(fallbacks > 0 ? [`${fallbacks} fell back to another model.`] : []),
    families.length === 0
      ? "There are no families, so each stands alone."
      : `${families.length === 1 ? "1 family adds" : `${families.length} families add`} up.`,
    ...(adjustments.length > 0 ? [`${plural(adjustments.length, "adjustment")} applied.`] : []),
  ];
  return `${printable(sentences.join(" "))}\n`;
}

function totals({ series, decimals }: Projection): string {
  const tops = series.filter(({ level, source }) => level === 0 && source !== "other");
  const byArea = groupBy(
    tops.sort((a, b) => b.base_year_jobs - a.base_year_jobs),
    ({ area }) => area,
  );
  const largest = (byArea.size > 1 ? [...byArea.values()].map(([top]) => top) : tops).slice(0, SHOWN.totals);
  const rows = largest.map((one) => ({
    "largest totals": labelOf(one),
    "base year": formatJobs(one.base_year_jobs, decimals),
    "in 2 years": formatJobs(one.two_year_jobs, decimals),
    "in 10 years": formatJobs(one.ten_year_jobs, decimals),
    change: one.base_year_jobs > 0 ? formatShare(one.ten_year_jobs / one.base_year_jobs - 1) : null,
  }));
  return rows.length === 0 ? "" : `\n${formatTable(rows)}`;
}

function leftOut({ left_out }: Projection): string {
  // Reasons that differ only in their months and counts are one kind.
  const kinds = groupBy(left_out, ({ reason }) =>
    reason.replace(/".*"|\b[A-Z][a-z]{2} \d{4}|( of the last )?\d+( months?)?/g, ""),
  );
  const lines = [...kinds.values()]
    .sort((a, b) => b.length - a.length)
    .map(
      ([{ name, reason }, ...others]) =>
        `${others.length > 0 ? `${others.length + 1} such as ` : ""}${name}: ${reason}`,
    );
  return section(`Left out ${left_out.length} series:`, lines, SHOWN.reasons);
}

function errors({ errors: all }: Projection): string {
  const months = all.findLast((row) => row.months <= 24)?.months;
  const percent = (value: number | null): string | null => (value === null ? null : `${value.toFixed(2)}%`);
  const rows = all
    .filter((row) => row.months === months)
    .map(({ level, series, forecast, unreconciled, last_year }) => ({
      level: level ?? "all",
      series,
      projection: percent(forecast),
      unreconciled: percent(unreconciled),
      "last year repeated": percent(last_year),
    }));
  return months === undefined
    ? ""
    : `\nError against the actuals of the first ${plural(months, "month")}:\n${formatTable(rows)}`;
}

function revisions({ revisions: since, series, decimals }: Projection): string {
  if (!since) return "";
  const areas = new Map(series.map(({ name, area }) => [name, area]));
  const lines = since.series.map(
    (one) =>
      `${labelOf({ ...one, area: areas.get(one.name) ?? "" })}: ${formatJobs(one.previous, decimals)} to ${formatJobs(one.current, decimals)} in the year to ${monthName(counterOf(one.month))}`,
  );
  const membership = [
    ...(since.added.length > 0 ? [`New: ${listSome(since.added)}`] : []),
    ...(since.removed.length > 0 ? [`Gone: ${listSome(since.removed)}`] : []),
  ];
  const revised = section("Revised since the previous projection:", lines, SHOWN.revisions);
  return (
    (revised || "\nNo figure is revised since the previous projection.\n") +
    membership.map((line) => `  ${printable(line)}\n`).join("")
  );
}

function review({ series, families }: Projection): string {
  const firstFlags = new Map(series.map(({ name, flags }) => [name, flags[0]]));
  // A total that only repeats a child's jump would push other events off the list.
  const repeatsChild = ({ parent, children }: Family): boolean => {
    const own = firstFlags.get(parent);
    const isSame = (flag: Flag | undefined): boolean =>
      own?.suggestion !== undefined &&
      flag?.suggestion?.month === own.suggestion.month &&
      flag?.code === own.code &&
      flag.jobs >= own.jobs / 2;
    return children.some((child) => isSame(firstFlags.get(child)));
  };
  const repeats = new Set(families.filter(repeatsChild).map(({ parent }) => parent));
  const lines = series
    .filter(({ name, review_rank }) => review_rank !== null && !repeats.has(name))
    .sort((a, b) => (a.review_rank as number) - (b.review_rank as number))
    .map((one) => `${labelOf(one)}: ${one.flags[0].message}`);
  return section("Review first:", lines, SHOWN.flags);
}

/** A few lines for the terminal: what was done, what was left out, and what to review first. */
export function formatSummary(projection: Projection, written: readonly string[] = []): string {
  const closing =
    written.length > 0
      ? `Wrote ${printable(written.join(", "))}.`
      : "Add --out FILE.xlsx, .csv, .json or .html for the whole table.";
  return [
    opening(projection),
    totals(projection),
    errors(projection),
    section("Notes:", projection.notes, SHOWN.notes),
    leftOut(projection),
    revisions(projection),
    review(projection),
    `\n${closing}\n`,
  ].join("");
}
