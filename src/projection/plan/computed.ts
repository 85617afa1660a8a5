import { roundTo } from "../../numerics/round.ts";
import { fillGaps, lastMonthOf, type Monthly, upTo, valueAt } from "../history.ts";
import type { Family } from "../inputs.ts";
import type { Draft, Drafts } from "./types.ts";

/** A remainder is filled from its own months if it has this many of its last 24, and otherwise from its relatives'. */
const LEAST_KNOWN_MONTHS = 6;

/** The sum of `added` less that of `taken`, in the months that all of them span. `null` where one is missing. */
export function combine(added: readonly Monthly[], taken: readonly Monthly[], decimals: number): Monthly {
  const all = [...added, ...taken];
  const firstMonth = Math.max(...all.map((series) => series.firstMonth));
  const totals = new Float64Array(Math.max(0, Math.min(...all.map(lastMonthOf)) - firstMonth + 1));
  all.forEach(({ values, firstMonth: own }, k) => {
    const sign = k < added.length ? 1 : -1;
    for (let t = 0; t < totals.length; t++) totals[t] += sign * (values[firstMonth - own + t] ?? Number.NaN);
  });
  const values: (number | null)[] = [];
  for (const total of totals) values.push(Number.isNaN(total) ? null : roundTo(total, decimals));
  return { firstMonth, values };
}

const withoutGaps = ({ history, filled }: Draft): Monthly => filled ?? fillGaps(history);

function notNegative({ firstMonth, values }: Monthly): Monthly {
  return { firstMonth, values: values.map((value) => (value === null ? null : Math.max(0, value))) };
}

/** Keeps the filled history only if it has a month that the data does not give. */
function histories(all: Monthly, filled: Monthly, baseMonth: number): Pick<Draft, "all" | "history" | "filled"> {
  const isComplete = filled.values.every((_, t) => valueAt(all, filled.firstMonth + t) !== null);
  return { all, history: upTo(all, baseMonth), ...(!isComplete && { filled }) };
}

/** A parent that is not in the data, as the sum of its children. */
export function sumOf(name: string, title: string | undefined, children: readonly Draft[], drafts: Drafts): Draft {
  const { baseMonth, decimals } = drafts;
  const areas = new Set(children.map(({ area }) => area));
  const colon = name.lastIndexOf(":");
  const sharedArea = areas.size === 1 ? children[0].area : "";
  const namesArea = colon > 0 && !areas.has("");
  const isInSharedArea = sharedArea !== "" && children.some((child) => child.name.startsWith(name.slice(0, colon + 1)));
  return {
    name,
    title: title ?? name,
    area: namesArea && !isInSharedArea ? name.slice(0, colon) : sharedArea,
    code: namesArea ? name.slice(colon + 1) : name,
    source: "sum",
    ...histories(
      combine(
        children.map(({ all }) => all),
        [],
        decimals,
      ),
      combine(children.map(withoutGaps), [], decimals),
      baseMonth,
    ),
  };
}

/** `(other)`, or with the grouping or a number if the parent has a remainder in another family already. */
function freeSuffix({ parent, grouping }: Family, isTaken: (name: string) => boolean): string {
  for (let attempt = 0; ; attempt++) {
    const detail = attempt === 1 && grouping ? grouping : attempt + (grouping ? 0 : 1);
    const suffix = attempt === 0 ? " (other)" : ` (other ${detail})`;
    if (!isTaken(parent + suffix)) return suffix;
  }
}

/** Adds to a family the child that holds what the others leave of their parent. */
export function withRemainder(family: Family, drafts: Drafts, isInData: (name: string) => boolean): Family {
  const { baseMonth, decimals, series } = drafts;
  const [parent, ...children] = [family.parent, ...family.children].map((name) => series.get(name) as Draft);
  const all = notNegative(
    combine(
      [parent.all],
      children.map((child) => child.all),
      decimals,
    ),
  );
  const estimated = notNegative(combine([withoutGaps(parent)], children.map(withoutGaps), decimals));
  // The error in filling a large child's gap can exceed the whole of a small remainder.
  const known = { ...estimated, values: estimated.values.map((_, t) => valueAt(all, estimated.firstMonth + t)) };
  const isKnownEnough = known.values.slice(-24).filter((value) => value !== null).length >= LEAST_KNOWN_MONTHS;

  const suffix = freeSuffix(family, (name) => series.has(name) || isInData(name));
  const name = parent.name + suffix;
  const isByArea = children.every(({ area }) => area !== parent.area);
  series.set(name, {
    name,
    title: parent.title + (isByArea ? " (other areas)" : suffix),
    area: isByArea ? `${parent.area} (other areas)`.trim() : parent.area,
    code: isByArea ? parent.code : parent.code + suffix,
    source: "other",
    ...histories(all, isKnownEnough ? fillGaps(known) : estimated, baseMonth),
  });
  return { ...family, children: [...family.children, name] };
}
