import { describe, expect, it } from "vitest";
import { describeSeries, selectEmployment } from "../../../src/projection/inference/index.ts";
import { MONTHS, series } from "./economy.ts";

const values = Array.from({ length: MONTHS }, (_, t) => 100 + t);
const named = (...names: string[]) => new Map(names.map((name) => [name, series(values)]));
const labelled = (...rows: Record<string, string>[]) =>
  new Map(rows.map((labels, at) => [`v${1000 + at}`, series(values, { labels })]));
const reasons = (dataset) => Object.fromEntries(selectEmployment(dataset).leftOut.map((s) => [s.name, s.reason]));

describe("which series count jobs", () => {
  it.each([
    ["SMU02000003000000002", /hours/],
    ["SMU02000003000000003", /wages/],
    ["SMU02000003000000006", /production/],
    ["SMU02000003000000030", /wages/],
    ["SMS02000003000000026", /change/],
    ["SMS02000003000000001", /twin of "SMU02000003000000001"/],
    ["SMU02000003000000001SA", /twin/],
    ["AKMFG", /twin/],
    ["CEU3000000010", /women/],
    ["CEU3000000056", /other than all employees/],
    ["ENU0200020510", /establishments/],
    ["ENU0200040510", /wages/],
    ["ENU0200011510", /some of the workers/],
    ["LAUST020000000000003", /rate/],
    ["LAUST020000000000005", /residents/],
    ["UNRATE", /rate/],
    ["AKURN", /rate/],
    ["PAYEMS_PC1", /change/],
    ["Average weekly hours", /hours/],
    ["avg_wkly_wage", /wages/],
    ["Unemployment Rate (%)", /rate/],
    ["Civilian Labor Force", /labour force/],
    ["Manufacturing, women employees", /women/],
  ])("leaves out %s", (name, reason) => {
    const dataset = named("SMU02000003000000001", name);
    expect(selectEmployment(dataset).names).toEqual(["SMU02000003000000001"]);
    expect(reasons(dataset)[name]).toMatch(reason);
  });

  it("keeps industries and areas that only sound like other measures", () => {
    const titles = [
      "Women's clothing stores",
      "Total Wage and Salary",
      "Payroll services",
      "Employment services",
      "Service establishment equipment wholesalers",
      "Unclassified establishments",
      "Crop production",
      "Nonfarm payrolls",
      "Corporate offices",
      "GOLF",
    ];
    expect(reasons(named(...titles))).toEqual({});
    expect(reasons(named("Price:62", "SA:62", "NSW:62", "Wage County:62"))).toEqual({});
    const captions = ["Quarterly Census of Employment and Wages", "Employment and average weekly wages, by industry"];
    expect(reasons(labelled(...captions.map((caption) => ({ caption }))))).toEqual({});
  });

  it("reads measures and adjustment in the parts of a name", () => {
    const dataset = named(
      ...["Addison:62:NSA", "Addison:62:SA"].flatMap((stem) =>
        ["Employment", "Total wages", "Establishments"].map((measure) => `${stem}:${measure}`),
      ),
    );
    expect(selectEmployment(dataset).names).toEqual(["Addison:62:NSA:Employment"]);
    expect(describeSeries(dataset).get("Addison:62:NSA:Employment")).toMatchObject({ area: "Addison", code: "62" });
    expect(selectEmployment(named("Retail", "Retail (seasonally adjusted)")).names).toEqual(["Retail"]);
  });

  it("reads Statistics Canada's labels", () => {
    const row = { GEO: "Alberta", NAICS: "Construction [23]", Statistics: "Estimate", Sex: "Both sexes" };
    const unadjusted = { ...row, "Data type": "Unadjusted" };
    const dataset = labelled(
      unadjusted,
      { ...row, "Data type": "Seasonally adjusted" },
      { ...row, "Data type": "Trend-cycle" },
      { ...unadjusted, Statistics: "Standard error of estimate" },
      { ...unadjusted, Sex: "Females" },
      { ...unadjusted, UOM: "Dollars" },
    );
    expect(Object.values(reasons(dataset)).map((reason) => /twin|error|women|wages/.exec(reason)?.[0])).toEqual([
      "twin",
      "twin",
      "error",
      "women",
      "wages",
    ]);
    expect(describeSeries(dataset).get("v1000")).toEqual({ area: "Alberta", code: "23", title: "Construction" });
  });

  it("reads a flag under a heading about seasonal adjustment", () => {
    const flagged = (flag: string, code: string) => ({ "Seasonally Adjusted (Y/N)": flag, "Series Code": code });
    const { names, notes } = selectEmployment(
      labelled(flagged("N", "30000000"), flagged("Y", "30000000"), flagged("Y", "20000000")),
    );
    expect(names).toEqual(["v1000", "v1002"]);
    expect(notes).toEqual([expect.stringMatching(/no usable unadjusted twin.*"v1002"/)]);
  });

  it("keeps an adjusted series whose twin stopped long ago", () => {
    const dataset = named("PAYEMS", "PAYNSA");
    expect(selectEmployment(dataset).names).toEqual(["PAYNSA"]);
    dataset.set("PAYNSA", series(values.slice(0, 40)));
    expect(selectEmployment(dataset).names).toContain("PAYEMS");
    expect(describeSeries(dataset).get("PAYEMS")?.title).toBe("Total nonfarm (seasonally adjusted)");
  });

  it("projects adjusted series or a subset when the file has nothing else, and says so", () => {
    expect(selectEmployment(named("PAYEMS", "MANEMP"))).toMatchObject({
      leftOut: [],
      notes: [/seasonally/, /in thousands/].map((text) => expect.stringMatching(text)),
    });
    const subset = selectEmployment(named("CEU3000000010", "CEU3000000002"));
    expect(subset.names).toEqual(["CEU3000000010"]);
    expect(subset.notes[0]).toMatch(/only women/);
  });

  it("gives a reason for every series of a file without jobs", () => {
    const { names, leftOut } = selectEmployment(named("CEU3000000002", "UNRATE"));
    expect(names).toEqual([]);
    expect(leftOut).toHaveLength(2);
  });
});

describe("areas, codes and titles", () => {
  it.each([
    ["SMU02000007000000001", "Alaska", "70000000", "Leisure and hospitality"],
    ["SMU02112606562200001", "Alaska, area 11260", "65622000", "Hospitals"],
    ["CEU2023800101", "United States", "20238001", "Specialty trade contractors, residential"],
    ["ENU500071051013", "Vermont, county 50007", "1013", "Manufacturing"],
    ["SMU02000003133230001", "Alaska", "31332300", "Part of fabricated metal product manufacturing (3323)"],
    ["PAYNSA", "United States", "00000000", "Total nonfarm"],
    ["Vermont:durable", "Vermont", "durable", "Durable goods"],
    ["50000:44-45", "Vermont", "44-45", "Retail trade"],
    ["Kern:5000000", "Kern", "05000000", "Total private"],
    ["NAICS 23 Building things", "", "23", "Building things"],
    ["Honolulu:Retail", "Honolulu", "", "Retail"],
    ["constructor", "", "", "constructor"],
  ])("describes %s", (name, area, code, title) => {
    expect(describeSeries(named(name)).get(name)).toEqual({ area, code, title });
  });

  it("takes an area's name from the labels of a BLS report", () => {
    const report = (id: string, Area: string) => [id, series(values, { labels: { State: "Hawaii", Area } })] as const;
    const dataset = new Map([report("SMU15465203000000001", "Urban Honolulu, HI")]);
    expect([...describeSeries(dataset).values()][0].area).toBe("Urban Honolulu, HI");
    dataset.set(...report("SMU15000003000000001", "Statewide"));
    expect([...describeSeries(dataset).values()].map(({ area }) => area)).toEqual(["Urban Honolulu, HI", "Hawaii"]);
  });

  it("prefers the file's title, and tells ownerships and areas of one name apart", () => {
    const row = (area_fips: string, own_code: string) => ({
      area_fips,
      own_code,
      industry_code: "62",
      county: "Orange",
    });
    const dataset = labelled(row("50017", "5"), row("36071", "3"));
    dataset.set("v1000", { ...dataset.get("v1000"), title: "Care" });
    expect([...describeSeries(dataset).values()]).toEqual([
      { area: "Orange (50017)", code: "62", title: "Care, private" },
      { area: "Orange (36071)", code: "62", title: "Health care and social assistance, local government" },
    ]);
  });
});
