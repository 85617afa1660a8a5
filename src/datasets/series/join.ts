import { invalid, RequestError } from "../../input/errors.ts";
import { describeMonth } from "../../input/months.ts";
import { ambiguous } from "../errors.ts";
import { DATASET_LIMITS } from "../limits.ts";
import type { Reading } from "../reading.ts";
import type { Segment } from "../segment.ts";
import { quote } from "../words.ts";
import { endsOf } from "./months.ts";

/** A series from its first month on. For each month it has the segment that gave the value, and the index in it. */
export interface Joined {
  firstMonth: number;
  sources: (Segment | undefined)[];
  indexes: Int32Array;
}

function cite({ context, cells }: Segment, at: number, text?: string): string {
  const { sheet } = context.table;
  return sheet.cite(sheet.rowOf(cells[at]), text ?? sheet.textOf(sheet.idIn(cells[at])));
}

function checkNotDaily(name: string, earlier: Segment, earlierAt: number, later: Segment, at: number): void {
  const { table } = later.context;
  if (earlier.context.table !== table) return;
  const [first, second] = [table.dayOf(earlier.cells[earlierAt]), table.dayOf(later.cells[at])];
  if (!first.day || !second.day || first.day === second.day) return;
  throw invalid(
    `Series ${quote(name)} has values for both ${cite(earlier, earlierAt, first.date)} and ${cite(later, at, second.date)}, ` +
      "so it looks daily or weekly. The models need one value a month: aggregate it first.",
  );
}

function conflict(name: string, earlier: Segment, earlierAt: number, later: Segment, at: number): Error {
  const cause = `Series ${quote(name)} has two values for ${describeMonth(later.months[at])}: ${cite(earlier, earlierAt)} and ${cite(later, at)}.`;
  return ambiguous(
    `${cause} Remove one, or set the option conflicts to later if the second is a revision. If they are of different ` +
      "series, name the columns that tell them apart with the option series_column, or set conflicts to separate.",
    {
      text: `${cause} What is the second?`,
      option: "conflicts",
      choices: [
        { value: "later", label: "A revision, which replaces the first" },
        { value: "separate", label: "A value of another series with the same name" },
      ],
    },
  );
}

function spanOf(name: string, segments: Segment[]): { firstMonth: number; span: number } | undefined {
  const ends = segments.map(endsOf).filter((both) => both !== undefined);
  if (ends.length === 0) return undefined;
  const firstMonth = ends.reduce((month, [first]) => Math.min(month, first.month), Infinity);
  const lastMonth = ends.reduce((month, [, last]) => Math.max(month, last.month), -Infinity);
  if (lastMonth - firstMonth < DATASET_LIMITS.months) return { firstMonth, span: lastMonth - firstMonth + 1 };
  throw new RequestError(
    "too_large",
    `Series ${quote(name)} runs from ${describeMonth(firstMonth)} to ${describeMonth(lastMonth)}, more than ` +
      `${DATASET_LIMITS.months} months. Look for a mistyped date, or leave out the early years.`,
  );
}

/** Puts the segments' values in their months. No value is overwritten, unless the option `conflicts` allows it. */
export function join(name: string, segments: Segment[], reading: Reading): Joined | undefined {
  const extent = spanOf(name, segments);
  if (!extent) return undefined;
  const { firstMonth, span } = extent;
  const sources = new Array<Segment | undefined>(span).fill(undefined);
  const indexes = new Int32Array(span);
  for (const segment of segments) {
    for (let at = 0; at < segment.months.length; at++) {
      if (Number.isNaN(segment.values[at])) continue;
      const slot = segment.months[at] - firstMonth;
      const earlier = sources[slot];
      if (earlier) {
        const earlierAt = indexes[slot];
        const { ledger } = earlier.context.table;
        checkNotDaily(name, earlier, earlierAt, segment, at);
        if (earlier.values[earlierAt] === segment.values[at]) ledger.use(earlier.cells[earlierAt]);
        else if (reading.options.conflicts !== "later") throw conflict(name, earlier, earlierAt, segment, at);
        else ledger.leaveOut([earlier.cells[earlierAt]], "that later values replace", cite(earlier, earlierAt));
      }
      sources[slot] = segment;
      indexes[slot] = at;
    }
  }
  return { firstMonth, sources, indexes };
}

/** Splits segments so that the first value for each month goes to one series, the second to another, and so on. */
export function separate(segments: Segment[]): Segment[][] {
  const layers: Segment[][] = [];
  const uses = new Map<number, number>();
  for (const segment of segments) {
    const own: Segment[] = [];
    for (const [at, month] of segment.months.entries()) {
      const layer = uses.get(month) ?? 0;
      uses.set(month, layer + 1);
      if (!own[layer]) {
        own[layer] = { ...segment, months: [], cells: [], values: [] };
        layers[layer] = [...(layers[layer] ?? []), own[layer]];
      }
      own[layer].months.push(month);
      own[layer].cells.push(segment.cells[at]);
      own[layer].values.push(segment.values[at]);
    }
  }
  return layers;
}
