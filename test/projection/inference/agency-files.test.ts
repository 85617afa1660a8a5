// State and national downloads, from their text to their families.
import { describe, expect, it } from "vitest";
import { readDataset } from "../../../src/datasets/read.ts";
import { describeSeries, inferFamilies, selectEmployment } from "../../../src/projection/inference/index.ts";
import { economy, equations, together, written } from "./economy.ts";

const MONTHS = 36;
const year = (t: number) => 2020 + Math.floor(t / 12);
const month = (t: number) => `${year(t)}-${String((t % 12) + 1).padStart(2, "0")}`;
const quarterStarts = Array.from({ length: MONTHS / 3 }, (_, quarter) => 3 * quarter);
const counties = (tree) => [1, 2, 3].map((seed) => economy(tree, seed, 5000, MONTHS));

/** The families, with each series as `area/title`. */
function read(rows: unknown[][]) {
  const dataset = readDataset(rows.map((row) => row.map((cell) => `"${cell}"`).join(",")).join("\n")).series;
  const { names, leftOut } = selectEmployment(dataset);
  const descriptions = describeSeries(dataset);
  const label = (name: string) => `${descriptions.get(name)?.area}/${descriptions.get(name)?.title}`;
  const { families, notes } = inferFamilies(dataset, { names });
  const labelled = families.map((one) => ({ ...one, parent: label(one.parent), children: one.children.map(label) }));
  return { leftOut, notes, families: written(labelled) };
}

describe("agencies' files", () => {
  it("reads a state's QCEW with its own totals, regions, and two areas of one name", () => {
    const titles = {
      "00": "Total, All Industries",
      "01": "Total, All Private",
      "09": "Total, All Government",
      23: "Construction",
      31: "Manufacturing",
      311: "Food",
      321: "Wood",
    };
    const tree = { "00": ["01", "09"], "01": ["23", "31"], 31: ["311", "321"] };
    const [manhattan, kings, albany] = counties(tree);
    const areas = [
      ["State", "New York State", together([manhattan, kings, albany])],
      ["County", "New York", manhattan],
      ["County", "Kings", kings],
      ["County", "Albany", albany],
      ["Labor Market Region", "New York City", together([manhattan, kings])],
      ["LWIA", "New York City", together([manhattan, kings])],
    ] as const;
    const { families, notes } = read([
      "AREATYPE,AREA,YEAR,QUARTER,NAICS,TITLE,ESTAB,MNTH1EMP,MNTH2EMP,MNTH3EMP,TOTWAGE".split(","),
      ...areas.flatMap(([type, area, jobs]) =>
        [...jobs].flatMap(([code, values]) =>
          quarterStarts.map((t) => [
            type,
            area,
            year(t),
            (t % 12) / 3 + 1,
            code,
            titles[code],
            33,
            ...values.slice(t, t + 3),
            99_999,
          ]),
        ),
      ),
    ]);
    expect(families).toEqual(
      expect.arrayContaining([
        ...equations(tree, (code) => `Kings/${titles[code]}`),
        "New York State/Food = New York/Food + Kings/Food + Albany/Food",
        "New York City (LWIA)/Food = New York/Food + Kings/Food",
      ]),
    );
    expect(notes).toEqual([]);
  });

  it("reads a state's CES with codes as numbers, a flag for adjustment, and a metro area of one county", () => {
    const tree = { 0: ["5000000", "90000000"], 5000000: ["20000000", "30000000"] };
    const [kern, inyo, rest] = counties(tree);
    const areas = [
      ["State", "California", "Y", together([kern, inyo, rest])],
      ["State", "California", "N", together([kern, inyo, rest])],
      ["Metropolitan Area", "Bakersfield MSA", "N", kern],
      ["County", "Kern County", "N", kern],
      ["County", "Inyo County", "N", inyo],
    ] as const;
    const { families, leftOut } = read([
      ["Area Type", "Area Name", "Date", "Series Code", "Seasonally Adjusted (Y/N)", "Current Employment"],
      ...areas.flatMap(([type, area, flag, jobs]) =>
        [...jobs].flatMap(([code, values]) => values.map((value, t) => [type, area, month(t), code, flag, value])),
      ),
    ]);
    expect(leftOut).toHaveLength(5);
    expect(families).toEqual(
      expect.arrayContaining([
        "California/Total nonfarm = California/Total private + California/Government",
        "California/Construction = Kern County/Construction + Inyo County/Construction + other",
        "Bakersfield MSA/Construction = Kern County/Construction",
      ]),
    );
  });

  it("reads a table of Statistics Canada, whose series are named by vectors", () => {
    const tree = { "Goods-producing sector": ["Utilities [22]", "Construction [23]", "Manufacturing [31-33]"] };
    const [ontario, quebec, rest] = counties(tree);
    const series = Object.entries({
      Canada: together([ontario, quebec, rest]),
      Ontario: ontario,
      Quebec: quebec,
    }).flatMap(([area, jobs]) =>
      [...jobs].flatMap(([industry, values]) =>
        ["Estimate", "Standard error of estimate"].flatMap((statistic) =>
          ["Seasonally adjusted", "Unadjusted"].map((type) => ({ cells: [area, industry, statistic, type], values })),
        ),
      ),
    );
    const { families, leftOut } = read([
      [
        "REF_DATE",
        "GEO",
        "North American Industry Classification System (NAICS)",
        "Statistics",
        "Data type",
        "VECTOR",
        "VALUE",
      ],
      ...series.flatMap(({ cells, values }, at) =>
        values.map((value, t) => [month(t), ...cells, `v${2000 + at}`, (value / 1000).toFixed(1)]),
      ),
    ]);
    expect(leftOut).toHaveLength(0.75 * series.length);
    expect(families).toContain(
      "Quebec/Goods-producing sector = Quebec/Utilities + Quebec/Construction + Quebec/Manufacturing",
    );
    expect(families).toContain("Canada/Utilities = Ontario/Utilities + Quebec/Utilities + other");
  });
});
