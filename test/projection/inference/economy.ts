// Seeded files in the agencies' shapes, whose true families are known.
import type { DatasetSeries } from "../../../src/datasets/dataset.ts";
import { syntheticSeries } from "../../models/synthetic.ts";

export const FIRST_MONTH = 24120;
export const MONTHS = 96;

export const sum = (paths: number[][]) => paths[0].map((_, t) => paths.reduce((total, path) => total + path[t], 0));
export const rounded = (values: number[], step: number) =>
  values.map((value) => Number((Math.round(value / step) * step).toFixed(1)));

export function series(values: (number | null)[], rest: Partial<DatasetSeries> = {}): DatasetSeries {
  return { firstMonth: FIRST_MONTH, values, ...rest };
}

export const datasetOf = (entries: Iterable<[string, (number | null)[]]>) =>
  new Map([...entries].map(([name, values]) => [name, series(values)]));

export type Tree = Record<string, string[]>;

/** Whole jobs for every name in the tree. A leaf has about `size` of them. */
export function economy(tree: Tree, seed: number, size = 5000, months = MONTHS): Map<string, number[]> {
  const names = [...new Set(Object.entries(tree).flat(2))];
  const draws = syntheticSeries(seed, months, names.length);
  const jobs = (name: string): number[] =>
    Object.hasOwn(tree, name)
      ? sum(tree[name].map(jobs))
      : draws[names.indexOf(name)].map((value) => Math.round((value * size) / 50_000));
  return new Map(names.map((name) => [name, jobs(name)]));
}

export function together(economies: Map<string, number[]>[]): Map<string, number[]> {
  return new Map([...economies[0].keys()].map((name) => [name, sum(economies.map((one) => one.get(name) ?? []))]));
}

export const inArea = (area: string, jobs: Map<string, number[]>): [string, number[]][] =>
  [...jobs].map(([name, values]) => [`${area}:${name}`, values]);

/** `parent = a + b`, with `+ other` for a family that falls short. */
export function written(families: { parent: string; children: string[]; complete: boolean }[]): string[] {
  return families.map(
    ({ parent, children, complete }) => `${parent} = ${children.join(" + ")}${complete ? "" : " + other"}`,
  );
}

export const equations = (tree: Tree, name = (code: string) => code) =>
  Object.entries(tree).map(([parent, children]) => `${name(parent)} = ${children.map(name).join(" + ")}`);

const split = (text: string): Tree =>
  Object.fromEntries(
    text
      .trim()
      .split("\n")
      .map((line) => line.trim().split(" "))
      .map(([parent, ...children]) => [parent, children]),
  );

export const STATE_CES = split(`
  00000000 05000000 90000000
  05000000 06000000 08000000
  06000000 15000000 30000000
  15000000 10000000 20000000
  10000000 10113300 10210000
  30000000 31000000 32000000
  31000000 31321000 31330012 31336000
  31330012 31331000 31332000
  07000000 08000000 90000000
  08000000 40000000 50000000 55000000 60000000 65000000 70000000 80000000
  40000000 41000000 42000000 43000000
  43000000 43220000 43400089
  43400089 43481000 43484000 43493000
  65000000 65610000 65620000
  65620000 65620013 65624000
  65620013 65621000 65622000 65623000
  70000000 70710000 70720000
  70720000 70721000 70722000
  70722000 70722511 70722590
  90000000 90910000 90940000
  90940000 90920000 90930000
  90920000 90921611 90922000
  90930000 90931611 90932000`);

export const QCEW = split(`
  10 101 102
  101 1011 1012 1013
  1011 11 21
  1012 23
  23 236 237 238
  1013 31-33
  31-33 311 321 334
  102 1021 1022 1023 1024 1025 1026 1027 1029
  1021 22 42 44-45 48-49
  44-45 441 455
  48-49 484 493
  1022 51
  1023 52 53
  1024 54 55 56
  54 541
  541 5411 5415
  5411 54111 54119
  54111 541110
  1025 61 62
  1026 71 72
  1027 81
  1029 99`);

export const SECTORS = split(`
  total private federal state local
  private goods services
  goods 23 31-33
  31-33 durable nondurable
  services 44-45 62 72`);
