// Chooses the lines of the industry tree that a page shows. The rest are fetched when they are asked for.
import { z } from "zod";
import { matcher } from "../paging.ts";
import { ancestorsOf, type Figures, figureColumns, type Row } from "./figures.ts";

export const ALL_AREAS = "*";

/** Siblings that are shown at a time. */
const SIBLINGS = 200;
/** Levels are unfolded while the tree stays within this many lines. */
const MOST_LINES = { usual: 40, expanded: 1500 };

export const treeQuerySchema = z.object({
  area: z.string().optional(),
  /** Words to search for. */
  q: z.string().trim().default(""),
  view: z.enum(["tree", "expanded", "list"]).catch("tree"),
  /** A column's key, with `-` before it for the largest first. */
  sort: z.string().default(""),
  /** Only the series below this one. */
  under: z.string().optional(),
  /** The first of the top lines to show. */
  from: z.coerce.number().int().min(0).catch(0),
  /** A series to unfold the tree to. */
  show: z.string().optional(),
});
export type TreeQuery = z.infer<typeof treeQuerySchema>;

export interface SeriesLine {
  row: Row;
  depth: number;
  /** Missing for a line that has no children to show. */
  isOpen?: boolean;
}

/** Stands for the siblings that were cut off. */
export interface MoreLine {
  depth: number;
  under: string | undefined;
  from: number;
  count: number;
}

export interface Tree {
  lines: (SeriesLine | MoreLine)[];
  /** Missing if the lines come from all areas. */
  area: string | undefined;
  /** A list of series from all levels. */
  isFlat: boolean;
  /** Lines at the top, shown or not. */
  total: number;
}

function chosenArea({ areas, mainArea, byName }: Figures, { area, under, show }: TreeQuery): string | undefined {
  if (area !== undefined && areas.includes(area)) return area;
  if (area === ALL_AREAS) return undefined;
  return byName.get(show ?? under ?? "")?.series.area ?? mainArea;
}

function sorter(figures: Figures, sort: string): (rows: Row[]) => Row[] {
  const [key, sign] = sort.startsWith("-") ? [sort.slice(1), -1] : [sort, 1];
  if (key === "title" || key === "code") {
    const { compare } = new Intl.Collator("en", { numeric: key === "title" });
    const textOf = (row: Row): string => (key === "code" ? row.code : row.series.title);
    return (rows) => rows.toSorted((a, b) => sign * compare(textOf(a), textOf(b)));
  }
  const numberOf =
    key === "flags"
      ? ({ series }: Row) => series.review_rank && -series.review_rank
      : figureColumns(figures).find((column) => column.key === key)?.value;
  if (!numberOf) return (rows) => rows;
  // A row without the figure comes last in either direction.
  const rank = (row: Row): number => sign * (numberOf(row) ?? sign * Number.MAX_VALUE);
  return (rows) => rows.toSorted((a, b) => rank(a) - rank(b));
}

/** How many levels below the top rows fit on a page. */
function levelsThatFit(top: Row[], childrenOf: (row: Row) => Row[], most: number): number {
  let [levels, count, level] = [0, top.length, top];
  while (level.length > 0) {
    level = level.flatMap((row) => childrenOf(row).slice(0, SIBLINGS));
    count += level.length;
    // A lone total is never the whole table.
    if (count > most && count - level.length > 1) break;
    levels++;
  }
  return levels;
}

export function treeOf(figures: Figures, query: TreeQuery): Tree {
  const { q, view, under, from, show } = query;
  const area = chosenArea(figures, query);
  const isFlat = q !== "" || view === "list";
  const sorted = sorter(figures, query.sort);
  const matches = matcher(q);
  const top = (isFlat ? figures.rows : (figures.byParent.get(under ?? null) ?? [])).filter(
    ({ series, code }) =>
      (area === undefined || series.area === area) &&
      (q === "" || matches(series.name, series.title, series.area, code)),
  );
  const childrenOf = ({ series }: Row): Row[] => (isFlat ? [] : (figures.byParent.get(series.name) ?? []));
  const most = view === "expanded" ? MOST_LINES.expanded : under === undefined ? MOST_LINES.usual : 0;
  const levels = most && levelsThatFit(sorted(top).slice(from, from + SIBLINGS), childrenOf, most);
  const path = new Set(show === undefined ? [] : [...ancestorsOf(figures, show), figures.byName.get(show)]);

  function linesOf(siblings: Row[], parent: string | undefined, first: number, depth: number): Tree["lines"] {
    const all = sorted(siblings);
    const end = Math.max(first + SIBLINGS, all.findIndex((row) => path.has(row)) + 1);
    const lines = all.slice(first, end).flatMap((row): Tree["lines"] => {
      const children = childrenOf(row);
      if (children.length === 0) return [{ row, depth }];
      const isOpen = depth < levels || path.has(row);
      return [{ row, depth, isOpen }, ...(isOpen ? linesOf(children, row.series.name, 0, depth + 1) : [])];
    });
    return end < all.length ? [...lines, { depth, under: parent, from: end, count: all.length - end }] : lines;
  }

  const lines = linesOf(top, under, from, 0);
  const indent = under === undefined || isFlat ? 0 : ancestorsOf(figures, under).length + 1;
  return { lines: lines.map((line) => ({ ...line, depth: line.depth + indent })), area, isFlat, total: top.length };
}
