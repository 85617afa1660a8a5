import { invalid } from "../../input/errors.ts";
import { roleOf } from "../cells/headings.ts";
import { groupBy, maxBy } from "../collections.ts";
import type { DatasetSeries } from "../dataset.ts";
import { checkLimit, DATASET_LIMITS } from "../limits.ts";
import type { Reading } from "../reading.ts";
import type { Segment } from "../segment.ts";
import { quote } from "../words.ts";
import { describe } from "./describe.ts";
import { endsOf } from "./months.ts";
import { contextQualifiers } from "./qualifiers.ts";
import { type RowName, rowNames } from "./row-names.ts";
import { commonSpellings } from "./spelling.ts";

/** The name of a series that the file does not name. */
const UNNAMED = "value";

export interface NamedSegments {
  name: string;
  segments: Segment[];
  description: Pick<DatasetSeries, "title" | "labels">;
}

/** A segment's name within its table, and the part of it that names it best. Empty if the table does not name it. */
function ownName({ context: { table, id }, column }: Segment, row: RowName): { name: string; main: string } {
  const { valueHeading, hasSeriesColumns } = table;
  // One area or unit for the whole table adds nothing to columns that have names of their own.
  const isContext = row.mainRole === undefined || row.mainRole === "area" || row.mainRole === "areaName";
  const columnsNameIt = hasSeriesColumns || (!!valueHeading && roleOf(valueHeading) !== "value" && isContext);
  if (row.parts.length === 0 || (row.isOnly && columnsNameIt)) {
    const main = (hasSeriesColumns ? undefined : id) ?? column.after;
    const after = valueHeading === undefined && main !== column.after ? column.after : "";
    return { name: [column.before, main, after].filter(Boolean).join(":"), main };
  }
  // A total may have a title but no code.
  const label = row.parts.join(":") || (row.labels.find(([, text]) => /\p{L}/u.test(text))?.[1] ?? "");
  const after = valueHeading === undefined ? column.after : "";
  return { name: label && [column.before, label, after].filter(Boolean).join(":"), main: row.parts.at(-1) || label };
}

/** One year's table may write a heading in capitals. Two spellings in one table are two series. */
function respellAcrossTables(names: Map<Segment, string>): void {
  const weights = new Map<string, number>();
  for (const name of names.values()) weights.set(name, (weights.get(name) ?? 0) + 1);
  const spellings = commonSpellings(weights);
  const affected = [...names].filter(([, name]) => spellings.has(name));
  for (const [common, twins] of groupBy(affected, ([, name]) => spellings.get(name) as string)) {
    const tables = [...groupBy(twins, ([{ context }]) => context.table).values()];
    if (tables.every((own) => own.every(([, name]) => name === own[0][1])))
      for (const [segment] of twins) names.set(segment, common);
  }
}

function badName(name: string, { context, cells }: Segment): Error {
  const { sheet } = context.table;
  const place = sheet.place(sheet.rowOf(Math.max(0, cells[0])));
  return invalid(
    `The series name ${quote(name)} (${place}) must have 1 to ${DATASET_LIMITS.nameLength} characters. ` +
      "Give every value the name of its series.",
  );
}

/** Sorts the segments of all tables into series, and names and describes each. */
export function nameSeries(all: Segment[], reading: Reading): NamedSegments[] {
  const rows = rowNames(all, reading);
  const rowOf = (segment: Segment): RowName => rows.get(segment) as RowName;
  const names = new Map<Segment, string>();
  for (const segment of all) {
    const { name } = ownName(segment, rowOf(segment));
    if (name !== "" || rowOf(segment).parts.length === 0) names.set(segment, name);
    else if (endsOf(segment)) throw badName(name, segment);
  }
  respellAcrossTables(names);
  const qualifiers = contextQualifiers(groupBy(names.keys(), (segment) => names.get(segment)).values(), reading);
  const series = groupBy(names.keys(), (segment) =>
    [qualifiers.get(segment.context)?.text, names.get(segment)].filter(Boolean).join(":"),
  );
  checkLimit(series.size, "series");
  if (series.has("") && !reading.options.series_name) {
    reading.note(`The file does not name its series, so it is called "${UNNAMED}". The option series_name renames it.`);
  }
  const named = groupBy(series, ([name]) => name || UNNAMED);
  return Array.from(named, ([name, groups]) => {
    const segments = groups.flatMap(([, some]) => some);
    if (name.length > DATASET_LIMITS.nameLength) throw badName(name, segments[0]);
    // Titles are reworded over the years, and the latest is the one that people know.
    const latest = segments.length === 1 ? segments[0] : maxBy(segments, (segment) => endsOf(segment)?.[1].month ?? 0);
    const row = rowOf(latest);
    return {
      name,
      segments,
      description: describe(latest, row, qualifiers.get(latest.context), name, ownName(latest, row).main),
    };
  });
}
