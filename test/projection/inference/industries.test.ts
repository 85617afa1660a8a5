import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { inferFamilies } from "../../../src/projection/inference/index.ts";
import {
  datasetOf,
  economy,
  equations,
  FIRST_MONTH,
  QCEW,
  rounded,
  SECTORS,
  STATE_CES,
  sum,
  written,
} from "./economy.ts";

const familiesOf = (jobs, options = {}) => written(inferFamilies(datasetOf(jobs), options).families).sort();
const without = (jobs: Map<string, number[]>, ...names: string[]) =>
  new Map([...jobs].filter(([name]) => !names.includes(name)));

describe("families of industries", () => {
  it("finds CES's tree, and total nonfarm's second family", () => {
    expect(familiesOf(economy(STATE_CES, 1))).toEqual(
      [...equations(STATE_CES), "00000000 = 06000000 + 07000000"].sort(),
    );
  });

  it("finds the national codes that cut across NAICS", () => {
    const tree = {
      "40000000": ["41420000", "42000000", "43000000", "44220000"],
      "44220000": ["44221100", "44221200"],
      "31334500": ["31334510", "31334511"],
      "20238000": ["20238100", "20238200"],
      "20238100": ["20238101", "20238102"],
    };
    expect(familiesOf(economy(tree, 2))).toEqual(equations(tree).sort());
  });

  it("finds QCEW's aggregates above NAICS", () => {
    expect(familiesOf(economy(QCEW, 3))).toEqual(equations(QCEW).sort());
  });

  it("reads words as aggregates", () => {
    expect(familiesOf(economy(SECTORS, 4))).toEqual(equations(SECTORS).sort());
  });

  it.each([
    [{ "31": ["311", "321", "332"], "44": ["441", "452"] }],
    [{ "31-33": ["31", "32", "33"], "31": ["311", "312"] }],
    [{ "000000": ["230000", "310000"], "230000": ["236000", "238000"], "238000": ["238100", "238210"] }],
  ])("reads other spellings of NAICS: %j", (tree) => {
    expect(familiesOf(economy(tree, 5))).toEqual(equations(tree).sort());
  });

  it("bridges missing levels, and leaves a remainder for suppressed children", () => {
    const families = familiesOf(without(economy(QCEW, 6), "1011", "541", "5411", "237"));
    expect(families).toContain("101 = 11 + 21 + 1012 + 1013");
    expect(families).toContain("54 = 54111 + 54119 + 5415");
    expect(families).toContain("23 = 236 + 238 + other");
  });

  it("gives only true families, whichever series are published", () => {
    for (const tree of [QCEW, STATE_CES]) {
      const jobs = economy(tree, 7);
      const leaves = (name: string): string[] => tree[name]?.flatMap(leaves) ?? [name];
      const property = fc.property(fc.shuffledSubarray([...jobs.keys()], { minLength: 5 }), (names) => {
        const { families, notes } = inferFamilies(datasetOf(names.map((name) => [name, jobs.get(name)])));
        expect(notes.join()).not.toMatch(/more than/);
        for (const { parent, children, complete } of families) {
          const parts = children.flatMap(leaves);
          expect(new Set(parts).size).toBe(parts.length);
          expect(leaves(parent)).toEqual(expect.arrayContaining(parts));
          expect(complete).toBe(parts.length === leaves(parent).length);
        }
      });
      fc.assert(property, { seed: 1, numRuns: 60 });
    }
  });

  it.each([0.1, 100, 250])("allows for rounding to %d", (step) => {
    const scale = step < 1 ? 0.001 : 1;
    const jobs = [...economy(QCEW, 8)].map(([name, values]) => [
      name,
      rounded(
        values.map((v) => v * scale),
        step,
      ),
    ]);
    expect(familiesOf(jobs)).toEqual(equations(QCEW).sort());
  });

  it("does not take a small suppressed child for rounding", () => {
    const jobs = economy({ "23": ["236", "237", "238"] }, 9);
    jobs.set(
      "23",
      jobs.get("23").map((value) => value + 1),
    );
    expect(familiesOf(jobs)).toEqual(["23 = 236 + 237 + 238 + other"]);
  });

  it("keeps a family whose child has suppressed months", () => {
    const jobs = economy({ "23": ["236", "238"] }, 10);
    jobs.set(
      "236",
      jobs.get("236").map((value, t) => (t % 12 < 3 ? null : value)),
    );
    expect(familiesOf(jobs)).toEqual(["23 = 236 + 238"]);
  });

  it("refuses children that exceed their parent, and says so", () => {
    const jobs = economy({ "23": ["236", "238"] }, 11);
    jobs.set(
      "23",
      jobs.get("23").map((value) => value - 20),
    );
    const { families, notes } = inferFamilies(datasetOf(jobs));
    expect(families).toEqual([]);
    expect(notes[0]).toMatch(/more than.*"23"/);
  });

  it("refuses the same jobs under an old and a new code", () => {
    const jobs = economy({ "44-45": ["441", "452"] }, 12);
    const recoded = jobs.get("452");
    jobs.set("452", recoded.slice(0, -9));
    jobs.set(
      "455",
      recoded.map((value, t) => (t < recoded.length - 9 ? null : value)),
    );
    expect(familiesOf(jobs)).toEqual([]);
    expect(familiesOf(jobs, { names: ["44-45", "441", "455"] })).toEqual(["44-45 = 441 + 455"]);
  });

  it("does not look past the base month", () => {
    const jobs = economy({ "23": ["236", "238"] }, 13);
    jobs.set(
      "236",
      jobs.get("236").map((value, t) => (t < 60 ? value : 9 * value)),
    );
    expect(familiesOf(jobs)).toEqual([]);
    expect(familiesOf(jobs, { baseMonth: FIRST_MONTH + 59 })).toEqual(["23 = 236 + 238"]);
  });

  it("makes nothing of numbers that are not NAICS codes", () => {
    const jobs = economy({ x: ["12", "13", "14", "15", "16", "17", "11", "111"] }, 14);
    jobs.set(
      "11",
      jobs.get("11").map((value) => 5 * value),
    );
    expect(familiesOf(without(jobs, "x"))).toEqual([]);
  });

  it("divides a total both ways where industries cover all ownerships", () => {
    const jobs = economy({ total: ["23", "61", "62", "92"], government: ["federal", "local"] }, 15);
    jobs.set("private", sum([jobs.get("total"), jobs.get("government").map((value) => -value)]));
    expect(familiesOf(jobs)).toEqual([
      "government = federal + local",
      "total = 23 + 61 + 62 + 92",
      "total = private + government",
    ]);
  });
});

describe("files with titles only", () => {
  it("reads CES's titles", () => {
    const tree = {
      "Total Nonfarm": ["Total Private", "Government"],
      "Total Private": ["Goods Producing", "Private Service Providing"],
      "Goods Producing": ["Mining & Logging", "Construction", "Manufacturing"],
      "Service-Providing": ["Private Service Providing", "Government"],
      "Private Service Providing": ["Retail Trade", "Professional & Business Services"],
      "Professional & Business Services": ["Legal Services", "Employment Services"],
      Government: ["Federal", "State Government", "Local Government"],
    };
    expect(familiesOf(economy(tree, 16))).toEqual(
      [...equations(tree), "Total Nonfarm = Goods Producing + Service-Providing"].sort(),
    );
  });

  it("reads Statistics Canada's, where utilities are goods", () => {
    const tree = {
      "Total employed, all industries 4": ["Goods-producing sector 5", "Services-producing sector"],
      "Goods-producing sector 5": ["Agriculture", "Forestry, fishing, mining, quarrying, oil and gas", "Utilities"],
      "Services-producing sector": [
        "Wholesale and retail trade",
        "Information, culture and recreation",
        "Public administration",
      ],
    };
    expect(familiesOf(economy(tree, 17))).toEqual(equations(tree).sort());
  });

  it("finds sums among unknown titles from the history, in any order", () => {
    const tree = {
      Ensemble: ["Biens", "Tertiaire"],
      Biens: ["Bâtiment", "Mines", "Usines"],
      Tertiaire: ["Santé", "Ventes"],
    };
    const jobs = [...economy(tree, 18, 50_000)].map(([name, values]) => [name, rounded(values, 100)]).sort();
    expect(familiesOf(jobs)).toEqual(equations(tree).sort());
  });

  it("finds none among unrelated series, or small flat ones that add up by chance", () => {
    const unrelated = without(economy({ x: [..."abcdefghijklmnop"] }, 19), "x");
    expect(familiesOf(unrelated)).toEqual([]);
    expect(familiesOf([100, 200, 300].map((value, at) => ["abc"[at], Array(60).fill(value)]))).toEqual([]);
  });
});
