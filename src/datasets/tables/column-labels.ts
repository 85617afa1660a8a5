import { invalid } from "../../input/errors.ts";
import { isIdLabel, isMetadataLabel, isReleaseDetail, isUnit, labelOf } from "../cells/remarks.ts";
import { entryOf, maxBy, range } from "../collections.ts";
import type { Sheet } from "../sheet.ts";
import type { WithoutMarks } from "./footnote-marks.ts";
import type { Header } from "./header.ts";

/** What the rows of headings say about the series in a column. Columns that only differ by month share one. */
export interface ColumnLabels {
  /** The parts of the name that go before and after the labels of a row. */
  before: string;
  after: string;
  title?: string;
  labels: [heading: string, text: string][];
}

/** One row of headings, with its text for each value column. */
interface Level {
  row: number;
  heading: string;
  texts: string[];
}

const MOST_LEVELS = 15;
const CHANGE =
  /^((net|percent(age)?|%|numeric(al)?|over.the.(month|year)|monthly|annual|yearly) )*(changes?|chg|difference)\b|^%$/i;

/** Whether a row above the data heads columns, as opposed to being a title. */
export function headsColumns(sheet: Sheet, row: number, values: number[]): boolean {
  const headed = range(values[0], sheet.width(row)).filter((column) => sheet.id(row, column) !== 0);
  return headed.length > 1 && (headed.at(-1) as number) >= values[values.length >> 1];
}

function levelOf(sheet: Sheet, row: number, values: number[], spreads: boolean, withoutMarks: WithoutMarks): Level {
  const first = Math.min(...values);
  const cells = range(0, Math.max(...values) + 1).map((column) => sheet.text(row, column));
  // A heading over several columns stands in the first of them.
  for (let at = first + 1; spreads && at < cells.length; at++) cells[at] ||= cells[at - 1];
  const [heading] = withoutMarks([
    first === 0 ? sheet.text(row, cells.length) : (cells.slice(0, first).findLast(Boolean) ?? ""),
  ]);
  return { row, heading: heading.replace(/ ?:$/, ""), texts: withoutMarks(values.map((column) => cells[column])) };
}

function levelsOf(sheet: Sheet, header: Header, values: number[], withoutMarks: WithoutMarks): Level[] {
  // Where each column has an id, each has its own cells on the other rows too, and a blank one means none.
  const spreads = !isIdLabel(labelOf(sheet.row(header.row ?? -1))) || !!header.axis.headings;
  return header.around
    .slice(-MOST_LEVELS)
    .filter((row) => !isReleaseDetail(labelOf(sheet.row(row))))
    .filter(
      (row) =>
        isMetadataLabel(labelOf(sheet.row(row))) ||
        !values.some((at) => sheet.isNumber(row, at) && !isUnit(sheet.text(row, at))),
    )
    .map((row) => levelOf(sheet, row, values, spreads, withoutMarks))
    .filter(({ texts }) => texts.some(Boolean));
}

/** The months under a heading such as "Change from", beside others that hold the values themselves. */
export function changeColumns(sheet: Sheet, header: Header, months: number[]): number[] {
  const levels = levelsOf(sheet, header, months, (labels) => labels);
  const changes = months.filter((_, at) => levels.some(({ texts }) => CHANGE.test(texts[at])));
  return changes.length < months.length ? changes : [];
}

/** The fewest levels that tell apart the columns which have the same key. */
function neededLevels(levels: Level[], keys: string[]): Level[] {
  const needed: Level[] = [];
  const distinct = (some: Level[]): number =>
    new Set(keys.map((key, at) => [key, ...some.map(({ texts }) => texts[at])].join("\n"))).size;
  while (needed.length < levels.length && distinct(needed) < keys.length) {
    const best = maxBy(levels, (level) => distinct([...needed, level]));
    if (distinct([...needed, best]) === distinct(needed)) break;
    needed.push(best);
  }
  return levels.filter((level) => needed.includes(level));
}

function isWordy(text: string): boolean {
  return /\p{L}{3}/u.test(text) && (text.includes(" ") || /\p{Ll}/u.test(text));
}

/** The row of titles that goes with a row of ids or codes. */
function titleLevel(levels: Level[], names: string[], hasIds: boolean): Level | undefined {
  const titled = levels.find(({ heading }) => /^(series )?(title|description|name)$/i.test(heading));
  if (titled || (!hasIds && (names.length < 2 || names.some(isWordy)))) return titled;
  return levels.findLast(
    ({ texts }) =>
      texts.every((text) => isWordy(text) && !isUnit(text)) && (hasIds || new Set(texts).size === texts.length),
  );
}

/** `months` has what each value column adds to its row's month counter, for a table with months across. */
export function columnLabels(
  sheet: Sheet,
  header: Header,
  values: number[],
  months: number[] | undefined,
  withoutMarks: WithoutMarks,
): ColumnLabels[] {
  const headerRow = header.row ?? -1;
  const levels = levelsOf(sheet, header, values, withoutMarks);
  const measures = values.map((column) => header.axis.headings?.get(column)?.measure ?? "");
  if (measures.some(Boolean)) levels.push({ row: headerRow + 0.5, heading: "measure", texts: measures });
  const names = months ? [] : withoutMarks(values.map((column) => header.headings[column] ?? ""));
  if (values.length > 1 && names.includes("")) {
    throw invalid(
      `Column ${values[names.indexOf("")] + 1} has numbers but no heading. Add a header row that names every series.`,
    );
  }
  const needed = neededLevels(levels, months?.map(String) ?? names);
  const hasIds = !months && isIdLabel(labelOf(sheet.row(headerRow)));
  const titles = months
    ? undefined
    : titleLevel(
        levels.filter(({ heading }) => !hasIds || /^(|(series )?(title|description|name))$/i.test(heading)),
        names,
        hasIds,
      );
  // Over months, a heading that changes without telling series apart is a remark on them, such as "Revised".
  const describes = ({ row, texts }: Level): boolean =>
    (row > headerRow || headsColumns(sheet, row, values)) && (!months || new Set(texts).size === 1);
  const shown = levels.filter((level) => level !== titles && (needed.includes(level) || describes(level)));
  const shared = new Map<string, ColumnLabels>();
  return values.map((_, at) => {
    const part = (isAbove: boolean): string[] =>
      needed.filter(({ row }) => row < headerRow === isAbove).map(({ texts }) => texts[at]);
    // A heading that is merged over several rows stands in each of them.
    const above = part(true).filter((text) => text !== names[at]);
    const [before, after] = [above, [names[at], ...part(false)]].map((parts) => parts.filter(Boolean).join(":"));
    const labels = shown
      .filter(({ texts }) => texts[at] !== "")
      .map(({ row, heading, texts }): [string, string] => [
        heading || (isUnit(texts[at]) ? "unit" : row > headerRow ? "subheading" : "heading"),
        texts[at],
      ]);
    return entryOf(shared, `${before}\n${after}`, () => ({
      before,
      after,
      title: titles?.texts[at].replace(/ ?;$/, ""),
      labels,
    }));
  });
}
