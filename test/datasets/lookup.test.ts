import { expect, test } from "vitest";
import { findSeries, resolveName } from "../../src/datasets/lookup.ts";
import { readWhole } from "./samples.ts";

const { series } = readWhole(`area,code,title,date,value
North,23,Construction,2019-01,1
North,62,Health care,2019-01,2
South,62,Health care,2019-01,3
`);

test("a series is found by its name or its title, in any letter case", () => {
  for (const text of ["North:23", " north:23", "CONSTRUCTION", "north:construction"])
    expect(resolveName(series, text)).toBe("North:23");
  expect(findSeries(series, "South:Health  care")).toBe(series.get("South:62"));
});

test("a name comes before a title, and its own letter case before another", () => {
  const named = new Map([
    ["a", { title: "B" }],
    ["b", {}],
    ["A", {}],
  ]);
  expect(["b", "B", "a", "A"].map((text) => resolveName(named, text))).toEqual(["b", "b", "a", "A"]);
});

test("an ambiguous title lists its series, and a slip gets the nearest", () => {
  expect(() => resolveName(series, "health care")).toThrow(/fits 2 series.*"North:62", "South:62"/);
  expect(() => resolveName(series, "Constructoin")).toThrow(/Did you mean "North:23" \(Construction\)/);
  expect(() => resolveName(series, "zzzzzz")).toThrow(/no series "zzzzzz". Use one of its names/);
});
