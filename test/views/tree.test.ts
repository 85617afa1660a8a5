import { expect, test } from "vitest";
import { figuresOf } from "../../src/views/projection/figures.ts";
import { treeOf, treeQuerySchema } from "../../src/views/projection/tree.ts";

function series(name: string, parent: string | null, fields = {}) {
  const jobs = { base_year_jobs: 100, two_year_jobs: 100, ten_year_jobs: 100 };
  return {
    name,
    title: name,
    code: name,
    area: "A",
    level: 0,
    parent,
    flags: [],
    review_rank: null,
    ...jobs,
    ...fields,
  };
}

function tableOf(all) {
  const figures = figuresOf({ base_month: "2019-12", decimals: 0, series: all });
  return (query = {}) => treeOf(figures, treeQuerySchema.parse(query)).lines;
}
const names = (lines) => lines.flatMap((line) => line.row?.series.name ?? []);

/** A total, 10 sectors, and 500 industries in each. */
const sectors = Array.from({ length: 10 }, (_, at) => `s${at}`);
const large = [
  series("total", null),
  ...sectors.flatMap((sector) => [
    series(sector, "total"),
    ...Array.from({ length: 500 }, (_, at) => series(`${sector}-${at}`, sector, { ten_year_jobs: at })),
  ]),
];

test("a large tree starts folded, and its links reach every series once", () => {
  const lines = tableOf(large);
  expect(names(lines())).toEqual(["total", ...sectors]);
  const reach = (query) =>
    lines(query).flatMap((line) => {
      if (!line.row) return reach({ under: line.under, from: line.from });
      const { name } = line.row.series;
      return [name, ...(line.isOpen === false ? reach({ under: name }) : [])];
    });
  expect(reach({})).toEqual(large.map(({ name }) => name));
  for (const query of [{ view: "expanded" }, { view: "list" }, { q: "s" }])
    expect(lines(query).length).toBeLessThan(1600);
});

test("the tree unfolds to a series, however far down it stands", () => {
  const found = tableOf(large)({ show: "s7-450" }).find((line) => line.row?.series.name === "s7-450");
  expect(found.depth).toBe(2);
});

test("sorting orders all the siblings, not only those shown, with undefined figures last", () => {
  expect(names(tableOf(large)({ under: "s1", sort: "-change" }))[0]).toBe("s1-499");
  const lines = tableOf([
    series("none", null, { base_year_jobs: 0 }),
    series("up", null, { ten_year_jobs: 150, review_rank: 2 }),
    series("down", null, { ten_year_jobs: 50, review_rank: 1 }),
  ]);
  expect(names(lines({ sort: "percent" }))).toEqual(["down", "up", "none"]);
  expect(names(lines({ sort: "-percent" }))).toEqual(["up", "down", "none"]);
  expect(names(lines({ sort: "-flags" }))).toEqual(["down", "up", "none"]);
});

test("the table shows one area, the largest unless another is asked for", () => {
  const lines = tableOf([
    series("a1", null),
    series("b1", null, { area: "B", base_year_jobs: 200 }),
    series("x1", null, { area: "" }),
  ]);
  const shown = [{}, { area: "A" }, { area: "" }, { area: "*", q: "1" }, { show: "a1" }].map((query) =>
    names(lines(query)),
  );
  expect(shown).toEqual([["b1"], ["a1"], ["x1"], ["a1", "b1", "x1"], ["a1"]]);
});
