import { describe, expect, it } from "vitest";
import { readDataset } from "../../../src/datasets/read.ts";
import { inferFamilies, selectEmployment } from "../../../src/projection/inference/index.ts";
import {
  datasetOf,
  economy,
  equations,
  inArea,
  QCEW,
  rounded,
  SECTORS,
  STATE_CES,
  series,
  sum,
  together,
  written,
} from "./economy.ts";

const counties = [1, 2, 3, 4, 5].map((seed) => economy(SECTORS, seed, 1000 * seed));
const state = together(counties);

function totalsByArea(areas: Record<string, Map<string, number[]>>): string[] {
  const { families } = inferFamilies(datasetOf(Object.entries(areas).flatMap(([area, jobs]) => inArea(area, jobs))));
  const totals = families.filter(({ grouping, parent }) => grouping === "area" && parent.endsWith(":total"));
  return written(totals).map((text) => text.replaceAll(":total", ""));
}

describe("families of areas", () => {
  const [a, b, c, d, e] = counties;

  it("finds a whole under any name, for every industry", () => {
    const areas = [...counties.map((jobs, at) => inArea(`area ${at}`, jobs)), inArea("state", state)];
    const families = inferFamilies(datasetOf(areas.flat())).families.filter(({ grouping }) => grouping === "area");
    expect(written(families)).toEqual(
      [...state.keys()].map((code) => `state:${code} = ${counties.map((_, at) => `area ${at}:${code}`).join(" + ")}`),
    );
  });

  it("finds a whole with more areas than months", () => {
    const many = Array.from({ length: 40 }, (_, seed) => economy({ total: ["23", "62"] }, seed, 900, 30));
    const found = totalsByArea({
      ...Object.fromEntries(many.map((jobs, at) => [`n${at}`, jobs])),
      Zed: together(many),
    });
    expect(found).toEqual([`Zed = ${many.map((_, at) => `n${at}`).join(" + ")}`]);
  });

  it("puts a named state over some of its counties", () => {
    expect(totalsByArea({ Vermont: state, Essex: a, Orange: b, Washington: c })).toEqual([
      "Vermont = Essex + Orange + Washington + other",
    ]);
    expect(totalsByArea({ Statewide: state, Honolulu: e })).toEqual(["Statewide = Honolulu + other"]);
  });

  it("does not put one area over others just because it is larger", () => {
    expect(totalsByArea({ "New York City": state, Essex: a, Yates: b })).toEqual([]);
    expect(totalsByArea({ California: state, Nevada: b, Wyoming: a })).toEqual([]);
    expect(totalsByArea({ California: state, Maine: b, Vermont: a })).toEqual([]);
    expect(totalsByArea({ Washington: e, Essex: a, Orange: b })).toEqual([]);
    expect(totalsByArea({ Essex: a, Orange: a })).toEqual([]);
  });

  it("does not count a metro area beside its counties, whether or not its name shows it", () => {
    expect(totalsByArea({ Vermont: state, Ash: a, Birch: b, Cedar: c, Riverton: together([a, b]) })).toEqual([
      "Vermont = Ash + Birch + Cedar + other",
      "Riverton = Ash + Birch",
    ]);
    const straddling = together([a, economy(SECTORS, 9, 500)]);
    for (const metro of ["Riverton MSA", "Riverton-Lakeside", "Riverton, VT"]) {
      expect(totalsByArea({ Vermont: state, Ash: a, Birch: b, [metro]: straddling })).toEqual([
        "Vermont = Ash + Birch + other",
      ]);
    }
    expect(totalsByArea({ Vermont: state, "Ash County": a, "Birch County": b, Riverton: straddling })).toEqual([
      "Vermont = Ash County + Birch County + other",
    ]);
  });

  it("keeps a county with a hyphen when the state adds up", () => {
    expect(totalsByArea({ Florida: state, Bay: a, Clay: b, "Miami-Dade": c, Lee: d, Polk: e })).toEqual([
      "Florida = Bay + Clay + Miami-Dade + Lee + Polk",
    ]);
  });

  it("puts a nation over its states and each state over its own counties", () => {
    const areas = { US000: state, 50000: together([a, b]), 50001: a, 33000: together([c, d]), 33001: c };
    expect(totalsByArea(areas).sort()).toEqual([
      "33000 = 33001 + other",
      "50000 = 50001 + other",
      "US000 = 33000 + 50000 + other",
    ]);
  });
});

describe("whole files", () => {
  it("reads a BLS state file, which mixes areas, hours, wages and adjusted series, in thousands", () => {
    const [metro, division, rest] = [1, 2, 3].map((seed) => economy(STATE_CES, seed, 9000, 48));
    const areas = { "00000": together([metro, division, rest]), 14460: together([metro, division]), 14454: division };
    const lines = ["series_id\tyear\tperiod\tvalue\tfootnote_codes"];
    const add = (id: string, values: number[]) =>
      lines.push(
        ...values.map(
          (v, t) => `${id}   \t${2020 + Math.floor(t / 12)}\tM${String((t % 12) + 1).padStart(2, "0")}\t  ${v}\t`,
        ),
      );
    for (const [area, jobs] of Object.entries(areas)) {
      for (const [code, values] of jobs) {
        const thousands = rounded(
          values.map((value) => value / 1000),
          0.1,
        );
        add(`SMU25${area}${code}01`, thousands);
        if (!code.endsWith("000000")) continue;
        add(`SMS25${area}${code}01`, thousands);
        for (const type of ["02", "03", "06", "11"]) add(`SMU25${area}${code}${type}`, thousands);
      }
    }
    const dataset = readDataset(Buffer.from(lines.join("\n"))).series;
    const { names, leftOut } = selectEmployment(dataset);
    expect(names).toEqual([...dataset.keys()].filter((name) => /^SMU.*01$/.test(name)));
    expect(names.length + leftOut.length).toBe(dataset.size);

    const expected = Object.keys(areas).flatMap((area) =>
      [STATE_CES, { "00000000": ["06000000", "07000000"] }].flatMap((tree) =>
        equations(tree, (code) => `SMU25${area}${code}01`),
      ),
    );
    const { families, notes } = inferFamilies(dataset, { names });
    expect(written(families).sort()).toEqual(expected.sort());
    expect(notes).toEqual([]);
  });

  it("reads QCEW's areas and ownerships from labels", () => {
    const local = { 10: ["102"], 102: ["1025", "1028"], 1025: ["61"], 1028: ["92"] };
    const places = [1, 2, 3].map((seed) => {
      const jobs = new Map([...inArea("5", economy(QCEW, seed)), ...inArea("3", economy(local, seed + 10))]);
      return jobs.set("0:10", sum([jobs.get("5:10"), jobs.get("3:10")]));
    });
    const areas = {
      49000: together(places),
      49001: places[0],
      49003: places[1],
      49999: places[2],
      C4162: together(places.slice(0, 2)),
    };
    const dataset = new Map(
      Object.entries(areas).flatMap(([area, jobs]) =>
        inArea(area, jobs).map(([name, values]) => {
          const [area_fips, own_code, industry_code] = name.split(":");
          return [name, series(values, { labels: { area_fips, own_code, industry_code, size_code: "0" } })];
        }),
      ),
    );
    dataset.delete("49001:5:237");
    const families = written(inferFamilies(dataset).families);
    expect(families).toEqual(
      expect.arrayContaining([
        ...equations(QCEW, (code) => `49000:5:${code}`),
        ...equations(local, (code) => `49003:3:${code}`),
        "49000:0:10 = 49000:5:10 + 49000:3:10",
        "49000:5:62 = 49001:5:62 + 49003:5:62 + 49999:5:62",
        "49000:5:237 = 49003:5:237 + 49999:5:237 + other",
        "49001:5:23 = 49001:5:236 + 49001:5:238 + other",
        "C4162:5:62 = 49001:5:62 + 49003:5:62",
      ]),
    );
    expect(families.filter((text) => / (=|\+) C4162/.test(text) && !text.startsWith("C4162"))).toEqual([]);

    const bare = datasetOf([...dataset].map(([name, { values }]) => [name, values]));
    expect(written(inferFamilies(bare).families)).toEqual(families);
  });

  it("keeps apart the tables that an unknown label distinguishes", () => {
    const tree = { "23": ["236", "238"] };
    const dataset = new Map(
      ["old", "new"].flatMap((vintage, seed) =>
        [...economy(tree, seed)].map(([code, values]) => [
          `${vintage}${code}`,
          series(values, { labels: { naics: code, vintage } }),
        ]),
      ),
    );
    expect(written(inferFamilies(dataset).families)).toEqual(["old23 = old236 + old238", "new23 = new236 + new238"]);
  });
});
