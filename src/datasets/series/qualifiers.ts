import { entryOf, groupBy, maxBy, memoized } from "../collections.ts";
import type { Reading } from "../reading.ts";
import type { Context, Segment } from "../segment.ts";
import { fold, listSome, quote } from "../words.ts";
import { DISTINCTIONS, type Distinction, wordingOf } from "./distinctions.ts";
import { endsOf, MonthTable } from "./months.ts";

/**
 * Series with one name in several tables are either stretches of one series, as in a file a year, or different
 * series, as in a sheet a county. The values decide which, and the titles then give different series their names.
 */

/** What goes wrong if the segments in each group are joined. */
interface Evidence {
  /** Values for a month that another table has too; those that differ; those that differ by more than a revision. */
  overlaps: number;
  conflicts: number;
  wideConflicts: number;
  /** The values and the groups that have overlaps. */
  values: number;
  groups: number;
  /** Places where a series passes to a table with other titles, and those where its level jumps there. */
  seams: number;
  jumps: number;
}

const LARGEST_REVISION = 0.05;
const LARGEST_STEP = 0.2;
const LONGEST_QUALIFIER = 60;

function differs(a: number, b: number, share: number): boolean {
  return Math.abs(a - b) > share * Math.max(Math.abs(a), Math.abs(b));
}

function evidenceOf(groups: Segment[][], wording: (context: Context) => string, months: MonthTable): Evidence {
  const evidence = { overlaps: 0, conflicts: 0, wideConflicts: 0, values: 0, groups: 0, seams: 0, jumps: 0 };
  const onTaken = (earlier: number, later: number): void => {
    evidence.overlaps++;
    if (earlier !== later) evidence.conflicts++;
    if (differs(earlier, later, LARGEST_REVISION)) evidence.wideConflicts++;
  };
  for (const group of groups) {
    if (group.length < 2) continue;
    const before = evidence.overlaps;
    months.clear();
    const added = group.reduce((count, segment) => count + months.add(segment, onTaken), 0);
    if (evidence.overlaps > before) {
      evidence.values += added + evidence.overlaps - before;
      evidence.groups++;
    }
    if (group.every(({ context }) => wording(context) === wording(group[0].context))) continue;
    const stretches = group.flatMap((segment) => {
      const ends = endsOf(segment);
      return ends ? [{ first: ends[0], last: ends[1], words: wording(segment.context) }] : [];
    });
    stretches.sort((a, b) => a.first.month - b.first.month);
    for (const [at, { first, words }] of stretches.entries()) {
      const earlier = stretches[at - 1];
      if (!earlier || earlier.words === words || earlier.last.month >= first.month) continue;
      evidence.seams++;
      if (differs(earlier.last.value, first.value, LARGEST_STEP)) evidence.jumps++;
    }
  }
  return evidence;
}

/** The conflicts and jumps that splitting by a distinction removes, if they show that the series differ; else 0. */
function gainOf({ needsEvidence }: Distinction, before: Evidence, after: Evidence, { options }: Reading): number {
  const [overlaps, conflicts, wide, seams, jumps] = (
    ["overlaps", "conflicts", "wideConflicts", "seams", "jumps"] as const
  ).map((count) => before[count] - after[count]);
  if (!needsEvidence) return conflicts + (jumps > 0 && 2 * jumps >= seams ? jumps : 0);
  if (options.conflicts) return options.conflicts === "separate" ? conflicts : 0;
  const isSubstantial = 4 * overlaps >= before.values || overlaps >= 12 * before.groups;
  return isSubstantial && 2 * wide >= overlaps ? conflicts : 0;
}

/** Groups of contexts that share names, each with the segments of those names. */
function relatedContexts(namesakes: Segment[][]): Segment[][][] {
  const parents = new Map<Context, Context>();
  function rootOf(context: Context): Context {
    let root = context;
    while (parents.has(root)) root = parents.get(root) as Context;
    if (root !== context) parents.set(context, root);
    return root;
  }
  for (const [first, ...others] of namesakes) {
    for (const { context } of others)
      if (rootOf(context) !== rootOf(first.context)) parents.set(rootOf(context), rootOf(first.context));
  }
  return [...groupBy(namesakes, ([first]) => rootOf(first.context)).values()];
}

/** Drops what all the texts start with, if that is a key such as `Area:` or they are long. */
function shortener(texts: string[]): (text: string) => string {
  const words = [...new Set(texts)].filter(Boolean).map((text) => text.split(" "));
  const isLong = texts.some((text) => text.length > LONGEST_QUALIFIER);
  const shared = (wordAt: (all: string[], nth: number) => string | undefined): number => {
    let count = 0;
    while (
      words.length > 1 &&
      words.every((all) => count < all.length - 1 && wordAt(all, count) === wordAt(words[0], count))
    )
      count++;
    return count;
  };
  const start = shared((all, nth) => all[nth]);
  const from = isLong ? start : (words[0] ?? []).slice(0, start).findLastIndex((word) => word.endsWith(":")) + 1;
  const end = isLong ? shared((all, nth) => all.at(-1 - nth)) : 0;
  return (text) => {
    const all = text.split(" ");
    return all
      .slice(from, Math.max(from + 1, all.length - end))
      .join(" ")
      .replace(/[,;:]$/, "");
  };
}

export interface Qualifier {
  text: string;
  isFile: boolean;
}

function qualify(
  namesakes: Segment[][],
  qualifiers: Map<Context, Qualifier>,
  months: MonthTable,
  reading: Reading,
): void {
  const contexts = [...new Set(namesakes.flatMap((group) => group.map(({ context }) => context)))];
  const wording = memoized(wordingOf);
  const spelling = new Map<Distinction, (context: Context) => string>();
  const partitions = new Set<string>();
  const candidates = DISTINCTIONS.filter((distinction) => {
    // Titles that differ only in letter case are the same, and the first spelling names the series.
    const first = new Map<string, string>();
    const textOf = memoized((context: Context) => {
      const text = distinction.textOf(context);
      return entryOf(first, fold(text), () => text);
    });
    spelling.set(distinction, textOf);
    const partition = `${distinction.needsEvidence}${contexts.map(textOf).join("\n")}`;
    return first.size > 1 && !partitions.has(partition) && partitions.add(partition);
  });
  const split = (groups: Segment[][], distinction: Distinction): Segment[][] =>
    groups.flatMap((group) => [...groupBy(group, ({ context }) => spelling.get(distinction)?.(context)).values()]);

  const chosen: Distinction[] = [];
  let groups = namesakes;
  let evidence = evidenceOf(groups, wording, months);
  while (evidence.conflicts + evidence.jumps > 0 && candidates.length > 0) {
    const gain = memoized((distinction: Distinction) =>
      gainOf(distinction, evidence, evidenceOf(split(groups, distinction), wording, months), reading),
    );
    const titled = maxBy(
      candidates.filter(({ needsEvidence }) => !needsEvidence),
      gain,
    );
    const best = titled && gain(titled) > 0 ? titled : maxBy(candidates, gain);
    if (gain(best) <= 0) break;
    chosen.push(best);
    groups = split(groups, best);
    evidence = evidenceOf(groups, wording, months);
  }

  const parts = chosen
    .sort((a, b) => a.order - b.order)
    .map((distinction) => contexts.map(spelling.get(distinction) as (context: Context) => string))
    .map((texts) => texts.map(shortener(texts)));
  const isFile = chosen.some((distinction) => distinction.isFile);
  const texts = contexts.map((_, at) =>
    parts
      .map((part) => part[at])
      .filter(Boolean)
      .join(":"),
  );
  for (const [at, context] of contexts.entries()) qualifiers.set(context, { text: texts[at], isFile });
  if (chosen.length > 0) {
    const listed = listSome([...new Set(texts)].filter(Boolean).map(quote), 5);
    reading.note(
      `Different series have the same name in several tables, so ${listed} went before their names.`,
      "qualified",
    );
  }
  if (evidence.seams > 0) {
    const titles = [...new Set(contexts.map(wording))].map(quote);
    reading.note(
      `Series with the same name were joined across tables whose titles differ: ${listSome(titles, 3)}.`,
      "joined",
    );
  }
}

/** What goes before the names of each context's series. `namesakes` are the segments of each name. */
export function contextQualifiers(namesakes: Iterable<Segment[]>, reading: Reading): Map<Context, Qualifier> {
  const shared = [...namesakes].filter((group) => group.some(({ context }) => context !== group[0].context));
  const qualifiers = new Map<Context, Qualifier>();
  const months = new MonthTable();
  for (const related of relatedContexts(shared)) qualify(related, qualifiers, months, reading);
  return qualifiers;
}
