import { headingKey, roleOf } from "../cells/headings.ts";
import type { DatasetSeries } from "../dataset.ts";
import type { Segment } from "../segment.ts";
import { keyAndValue } from "../tables/titles.ts";
import type { Qualifier } from "./qualifiers.ts";
import type { RowName } from "./row-names.ts";

type Labels = [heading: string, text: string][];

const LONGEST_LABEL = 500;
const CODE_FIRST = /^(?:NAICS )?(\d[\d-]*\d|\d)(?: ?[-–:] | )(\p{L}.*)$/u;
const CODE_LAST = /^(\p{L}.*?) ?\[([\dA-Z][-\dA-Z, ]*)\]$/u;
const INDUSTRY = /industr|naics|nace|sector|activit/i;

function isWordy(text: string): boolean {
  return /\p{Ll}{2}|\p{L}{2} \p{L}{2}/u.test(text);
}

/** Eurostat packs a row's labels into one cell, under a heading such as `freq,unit,geo\TIME_PERIOD`. */
function unpacked([heading, text]: Labels[number]): Labels {
  const [headings, texts] = [heading.replace(/\\.*/, "").split(","), text.split(",")];
  return heading.includes("\\") && headings.length === texts.length
    ? headings.map((each, at) => [each, texts[at]])
    : [[heading, text]];
}

function codeAndTitle(text: string): { code: string; title: string } | undefined {
  const [first, last] = [CODE_FIRST.exec(text), CODE_LAST.exec(text)];
  if (first && !/^(to|years?|and|or)\b/.test(first[2])) return { code: first[1], title: first[2] };
  return last ? { code: last[2], title: last[1] } : undefined;
}

function contextLabels({ context }: Segment, qualifier: Qualifier | undefined): Labels {
  const { table, captions, sectionTitles } = context;
  const { name, file } = table.sheet.origin;
  return [
    ["file", qualifier?.isFile ? (file ?? "") : ""],
    ["sheet", name ?? ""],
    ["caption", captions.filter((line) => !keyAndValue(line)).join(" | ")],
    ...captions.map(keyAndValue).filter((pair) => pair !== undefined),
    ["section", sectionTitles.join(" | ")],
  ];
}

/** The words that go with a code: from a column of titles, a row of titles, or the titles above the table. */
function titleOf(segment: Segment, row: RowName, main: string, above: Labels): string | undefined {
  const others = row.labels.filter(([, text]) => text !== main);
  const withRole = (role: string): string | undefined =>
    others.find(([heading, text]) => roleOf(heading) === role && /\p{L}/u.test(text))?.[1];
  const titled = withRole("title") ?? (isWordy(main) ? undefined : withRole("name")) ?? segment.column.title;
  if (titled || isWordy(main)) return titled;
  const keyed = (pattern: RegExp): string | undefined =>
    above.find(([heading]) => pattern.test(headingKey(heading)))?.[1];
  const isOnlySeries = row.parts.length === 0 || row.isOnly;
  return (
    others.find(([heading, text]) => INDUSTRY.test(heading) && isWordy(text))?.[1] ??
    above.find(([heading]) => heading === main)?.[1] ??
    (isOnlySeries && !segment.context.table.hasSeriesColumns
      ? (keyed(/^(series)?title$/) ?? keyed(/^industry$/))
      : undefined)
  );
}

/** A series' title and labels. `main` is the part of its name that names it best. */
export function describe(
  segment: Segment,
  row: RowName,
  qualifier: Qualifier | undefined,
  name: string,
  main: string,
): Pick<DatasetSeries, "title" | "labels"> {
  const { table } = segment.context;
  const above = contextLabels(segment, qualifier);
  const found = titleOf(segment, row, main, above) ?? (isWordy(main) ? main : "");
  const split = codeAndTitle(found);
  const title = split?.title ?? found;
  const heading = table.valueHeading ?? (table.hasSeriesColumns ? segment.column.after : "");
  const measure = heading !== main && roleOf(heading) !== "value" ? heading : "";
  const all: Labels = [
    ...above,
    ...segment.column.labels,
    ["unit", segment.context.unit ?? ""],
    ...row.labels.flatMap(unpacked).filter(([key, text]) => key !== "" && !(text === name && roleOf(key) === "series")),
    ["measure", measure],
    ["code", split?.code ?? ""],
  ];
  const labels = all
    .filter(([, text]) => text !== "")
    .map(([key, text]) => [key.slice(0, LONGEST_LABEL), text.slice(0, LONGEST_LABEL)]);
  return {
    ...(title !== "" && title !== name && { title: title.slice(0, LONGEST_LABEL) }),
    ...(labels.length > 0 && { labels: Object.fromEntries(labels) }),
  };
}
