import { groupBy } from "../../datasets/collections.ts";
import type { Dataset } from "../../datasets/dataset.ts";
import { listSome, quote } from "../../input/wording.ts";
import type { Family } from "../inputs.ts";
import { areaFamilies } from "./area-families.ts";
import type { Found } from "./findings.ts";
import { type Member, withHistory } from "./history.ts";
import { identify } from "./identify.ts";
import { industryFamilies } from "./industry-families.ts";

export interface InferredFamily extends Family {
  /** `industry`, `ownership` or `area`, with a number added where a parent has two of a kind. */
  grouping: string;
  /** The children equal the parent to within rounding, so the family needs no remainder. */
  complete: boolean;
}

export interface InferenceOptions {
  /** The series that may be in a family. Default: all. */
  names?: Iterable<string>;
  /** The last month to look at. Default: the last that any series has. */
  baseMonth?: number;
}

/**
 * The families that the series' names suggest and their history bears out. They have no cycle, a family's children do
 * not overlap, and a parent's first family is the one to indent a table by.
 */
export function inferFamilies(
  dataset: Dataset,
  options: InferenceOptions = {},
): { families: InferredFamily[]; notes: string[] } {
  const names = new Set(options.names ?? dataset.keys());
  const identities = identify(dataset).filter(({ name }) => names.has(name));
  const members = withHistory(identities, dataset, options.baseMonth ?? lastMonth(dataset));

  const tableOf = ({ table, adjusted, measure }: Member): string => [table, adjusted, measure?.what].join("\n");
  const areaOf = (member: Member): string => `${tableOf(member)}\n${member.area.title}`;
  const alike = [...groupBy(members, (member) => `${areaOf(member)}\n${member.industryKey}`).values()];
  const distinct = alike.filter((same) => same.length === 1).flat();

  const findings = [
    industryFamilies([...groupBy(distinct, areaOf).values()]),
    ...[...groupBy(distinct, tableOf).values()].map(areaFamilies),
  ];
  const families = withoutCycles(findings.flatMap(({ families }) => families));

  const notes: string[] = [];
  const note = (text: string, some: Member[]): void => {
    if (some.length > 0) notes.push(`${text}: ${listSome(some.map(({ name }) => quote(name)))}.`);
  };
  note(
    "The parts that the names suggest add up to more than these series, so they are not made to add up",
    findings.flatMap(({ exceeded }) => exceeded),
  );
  note(
    "These series have the same area and industry as another, so they are in no family",
    alike.filter((same) => same.length > 1).flat(),
  );
  if (families.length === 0 && members.length > 1) {
    notes.push(
      "No series was found to be the sum of others, so each is projected alone. A hierarchy file can name them.",
    );
  }
  return { families: named(families), notes };
}

function lastMonth(dataset: Dataset): number {
  let last = 0;
  for (const { firstMonth, values } of dataset.values()) last = Math.max(last, firstMonth + values.length - 1);
  return last;
}

/** Names and sums are separate evidence, and with equal series they could each put one above the other. */
function withoutCycles(families: Found[]): Found[] {
  const below = new Map<Member, Member[]>();
  return families.filter(({ parent, children }) => {
    const reached = new Set(children);
    for (const member of reached) for (const child of below.get(member) ?? []) reached.add(child);
    if (reached.has(parent)) return false;
    below.set(parent, [...(below.get(parent) ?? []), ...children]);
    return true;
  });
}

function named(families: Found[]): InferredFamily[] {
  const counts = new Map<string, number>();
  return families.map(({ parent, children, grouping, complete }) => {
    const key = `${grouping}\n${parent.name}`;
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return {
      parent: parent.name,
      children: children.map(({ name }) => name),
      grouping: count === 1 ? grouping : `${grouping} ${count}`,
      complete,
    };
  });
}
