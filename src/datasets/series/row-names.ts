import { headingKey, isCodeHeading, isDimension, namingRank, type Role, roleOf } from "../cells/headings.ts";
import { entryOf, groupBy, maxBy, memoized } from "../collections.ts";
import type { Reading } from "../reading.ts";
import type { Segment, Table } from "../segment.ts";
import { listSome, quote } from "../words.ts";
import { endsOf } from "./months.ts";
import { type Field, keyOf, respelled, type Subject, subjectsOf, valuesKept } from "./subjects.ts";

/** What a row's labels say of its series. */
export interface RowName {
  /** The parts of its name. The last names it best. */
  parts: string[];
  /** The labels that hold for the whole series, and its latest title. */
  labels: [heading: string, text: string][];
  /** The tables have no other row with a name of its own. */
  isOnly: boolean;
  mainRole: Role | undefined;
}

const isTitle = ({ role }: Field): boolean => role === "title" || role === "name";

/**
 * The fields that tell series apart. One is dropped if no two values for a month would meet without it, since then
 * it marks stretches of one series, as a flag or a reworded title does. Areas, codes and the like are always kept.
 */
function identifyingFields(fields: Field[], subjects: Subject[], distinct: (some: Field[]) => number): Field[] {
  const best = maxBy(fields, ({ role }) => -namingRank(role));
  const isEverywhere = ({ at }: Field): boolean => subjects.every(({ labels }) => labels[at] !== undefined);
  const hasAreaCode = fields.some(
    (field) => field.role === "area" && isCodeHeading(field.heading) && /^(area|county|geo|fips)/i.test(field.heading),
  );
  const isKept = (field: Field): boolean =>
    isEverywhere(field) &&
    (field.role === "areaName" ? !hasAreaCode : isDimension(field.heading) || (field === best && isTitle(field)));
  const order = (field: Field): number =>
    Number(field.isMinor) * 1e8 + Number(isTitle(field)) * 1e7 + distinct([field]);
  let kept = fields;
  const all = memoized(() => valuesKept(subjects, fields));
  for (const field of fields.filter((each) => !isKept(each)).sort((a, b) => order(b) - order(a))) {
    const rest = kept.filter((other) => other !== field);
    if (distinct(rest) === distinct(kept) || valuesKept(subjects, rest) === all(0)) kept = rest;
  }
  return kept;
}

/** The field that names a series best, after as few others as it takes to keep different series apart. */
function namingFields(candidates: Field[], distinct: (some: Field[]) => number): Field[] {
  if (candidates.length === 0) return [];
  const [main, ...rest] = candidates.toSorted(
    (a, b) => namingRank(a.role) - namingRank(b.role) || Number(distinct([a]) === 1) - Number(distinct([b]) === 1),
  );
  rest.sort((a, b) => Number(b.role === "areaName") - Number(a.role === "areaName"));
  const qualifiers: Field[] = [];
  while (distinct([...qualifiers, main]) < distinct(candidates)) {
    qualifiers.push(maxBy(rest, (field) => distinct([...qualifiers, field, main])));
  }
  return [...qualifiers, main];
}

function namePool(segments: Segment[], names: Map<Segment, RowName>, reading: Reading): void {
  const { fields, subjects: asWritten } = subjectsOf(segments);
  const subjects = respelled(asWritten, fields, reading);
  const counts = new Map<string, number>();
  const distinct = (some: Field[]): number =>
    entryOf(counts, some.map(({ at }) => at).join(), () => new Set(subjects.map(keyOf(some))).size);
  const { hasChosenFields } = segments[0].context.table;
  const identifying = hasChosenFields ? fields : identifyingFields(fields, subjects, distinct);
  const filled = subjects.filter((subject) => subject.segments.some(endsOf));
  const seriesCount = new Set(filled.map(keyOf(identifying))).size;
  const steady = fields.filter(
    (field) => identifying.includes(field) || new Set(filled.map(keyOf([...identifying, field]))).size === seriesCount,
  );
  const best = maxBy(steady, ({ role }) => -namingRank(role));
  const candidates = steady.filter(
    (field) => identifying.includes(field) || !(field.isMinor || (isTitle(field) && field !== best)),
  );
  const naming = hasChosenFields ? fields : namingFields(candidates, distinct);
  const changing = fields.filter(
    (field) => !steady.includes(field) && !isTitle(field) && !field.isMinor && field.role !== "areaName",
  );
  if (changing.length > 0) {
    reading.note(
      `${listSome(changing.map(({ heading }) => quote(heading)))} changes from some months of a series to others, and was ` +
        "taken for a remark on them. If it tells different series apart, name it in the option series_column.",
    );
  }
  const shown = fields.filter((field) => steady.includes(field) || isTitle(field) || field.role === "areaName");
  const isOnly = !hasChosenFields && distinct(naming) === 1;
  for (const { labels, segments: own } of subjects) {
    const name: RowName = {
      parts: naming.flatMap(({ at }) => labels[at] ?? []),
      labels: shown.flatMap(({ at, heading }): RowName["labels"] => (labels[at] ? [[heading, labels[at]]] : [])),
      isOnly,
      mainRole: naming.at(-1)?.role,
    };
    for (const segment of own) names.set(segment, name);
  }
}

/** Names the rows. Tables with the same kind of labels are named together, so that a series has one name in all. */
export function rowNames(segments: Segment[], reading: Reading): Map<Segment, RowName> {
  const poolOf = memoized(({ fields }: Table): string => {
    const best = maxBy(fields, ({ heading }) => -namingRank(roleOf(heading)));
    return best ? `by ${headingKey(best.heading)}` : "unlabelled";
  });
  const names = new Map<Segment, RowName>();
  for (const pool of groupBy(segments, ({ context }) => poolOf(context.table)).values()) namePool(pool, names, reading);
  return names;
}
