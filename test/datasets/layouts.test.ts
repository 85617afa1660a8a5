import { describe, expect, it } from "vitest";
import { MONTH_NAMES } from "../../src/input/months.ts";
import { A, B, JAN_2019, MONTHS, read, table } from "./samples.ts";

describe("long tables", () => {
  it.each([
    [
      "month counters",
      table(
        "series,monthCounter,value",
        (m) => `062,${m.counter},${m.a}`,
        (m) => `48,${m.counter},${m.b}`,
      ),
    ],
    [
      "another column order",
      table(
        "Value,Date,NAICS",
        (m) => `${m.a},${m.iso},062`,
        (m) => `${m.b},${m.iso},48`,
      ),
    ],
    [
      "year and month",
      table(
        "month,code,jobs,year",
        (m) => `${m.month},062,${m.a},${m.year}`,
        (m) => `${MONTH_NAMES[m.month - 1]},48,${m.b},${m.year}`,
      ),
    ],
    [
      "unknown headings",
      table(
        "wann,branche,anzahl",
        (m) => `${m.iso},062,${m.a}`,
        (m) => `${m.iso},48,${m.b}`,
      ),
    ],
    [
      "no header",
      table(
        "",
        (m) => `062,${m.iso},${m.a}`,
        (m) => `48,${m.iso},${m.b}`,
      ),
    ],
    [
      "a row index",
      table(
        ",series,date,value",
        (m) => `${m.a},062,${m.iso},${m.a}`,
        (m) => `${m.counter},48,${m.iso},${m.b}`,
      ),
    ],
    [
      "a reworded title and a spare column",
      table(
        "code,title,date,value,change",
        (m) => `062,Care ${m.year},${m.iso},${m.a},1`,
        (m) => `48,Road,${m.iso},${m.b},2`,
      ),
    ],
    [
      "interleaved rows, one repeated",
      `${table("series,date,value", (m) => `062,${m.iso},${m.a}\n48,${m.iso},${m.b}`)}48,2019-01,40.50\n`,
    ],
  ])("reads %s", (_, text) => {
    expect(read(text)).toMatchObject({ layout: "long" });
    expect(read(text).series).toEqual({ "062": A, 48: B });
  });

  it("keeps a series called Total, and names that objects have", () => {
    const text = table(
      "series,monthCounter,value",
      (m) => `__proto__,${m.counter},${m.a}`,
      (m) => `Total,${m.counter},${m.b}`,
    );
    expect(Object.entries(read(`${text}Sum,678566,19000\n`).series)).toEqual([
      ["__proto__", A],
      ["Total", B],
    ]);
  });

  it("makes a series of each measure", () => {
    const text = table(
      "area,date,jobs,rate",
      (m) => `N,${m.iso},${m.a},${m.b}`,
      (m) => `S,${m.iso},${m.b},${m.a}`,
    );
    expect(read(text).series).toEqual({ "N:jobs": A, "N:rate": B, "S:jobs": B, "S:rate": A });
    expect(read(text, { value_column: "rate" }).series).toEqual({ N: B, S: A });
  });

  it("keeps areas apart even when their months do not overlap", () => {
    const text = table("area,code,date,value", (m) => `${m.year === 2019 ? "N" : "S"},62,${m.iso},${m.a}`);
    expect(Object.keys(read(text).series)).toEqual(["N:62", "S:62"]);
  });
});

describe("one column a series", () => {
  const wide = table("date,62,23811", (m) => `${m.iso},${m.a},${m.b}`);
  it.each([
    ["plain", wide],
    ["month counters", table("monthCounter,62,23811", (m) => `${m.counter},${m.a},${m.b}`)],
    ["an unnamed date column", table(",62,23811", (m) => `${m.iso}-01,${m.a},${m.b}`)],
    ["titles", `Jobs, by industry; monthly\nDate:,2024-05-06\n,,\n\n${wide}`],
    ["a row of units", wide.replace("\n", "\n,persons,percent\n")],
    ["footers", `${wide}\nTotal,18347,658\nSource: survey, 2024, table 3\n# end\n`],
    ["a repeated header", wide + wide],
    [
      "a remark column",
      table("date,62,23811,checked by", (m) => `${m.iso},${m.a},${m.b},${m.month === 3 ? "x" : "y"}`),
    ],
    ["a constant area", table("state,date,62,23811", (m) => `NY,${m.iso},${m.a},${m.b}`)],
    ["separators at line ends", wide.replace(/(\.5)\n/g, "$1,\n")],
    ["newest first", `date,62,23811\n${wide.trim().split("\n").slice(1).reverse().join("\n")}`],
  ])("reads %s", (_, text) => {
    expect(read(text).series).toEqual({ 62: A, 23811: B });
  });

  it("trims missing ends, keeps holes, and tells what it leaves out", () => {
    const text = table(
      "date,a,gdp,none",
      (m) => `${m.iso},${[1, 5].includes(m.month) ? "NA" : m.a},${m.month % 3 === 1 ? 9 : ""},`,
    );
    const { series, notes } = read(text);
    expect(series).toEqual({ a: { firstMonth: JAN_2019 + 1, values: A.values.with(4, null).with(12, null).slice(1) } });
    expect(notes.join()).toMatch(/no values: "none".*"gdp" is quarterly/);
  });
});

describe("downloads", () => {
  it.each(["DATE", "observation_date"])("reads FRED with the heading %s", (heading) => {
    const file = read(`${table(`${heading},JOBSNSA`, (m) => `${m.iso}-01,${m.a}`)}2020-03-01,.\n`);
    expect(file).toEqual({ series: { JOBSNSA: A }, layout: "fred", notes: [] });
  });

  it("reads FRED's text page", () => {
    const text = table(
      "Title:      All jobs\nSeries ID:  JOBSNSA\n\nDATE         VALUE",
      (m) => `${m.iso}-01   ${m.a}`,
    );
    expect(read(text).series).toEqual({ JOBSNSA: A });
  });

  it("reads a BLS flat file", () => {
    const row = (id: string, year: number, period: string, value: unknown, note = "") =>
      `${id.padEnd(17)}\t${year}\t${period}\t${String(value).padStart(12)}\t${note}`;
    const text = table(
      "series_id        \tyear\tperiod\t       value\tfootnote_codes",
      (m) => row("XXU01", m.year, `M${m.mm}`, m.a) + (m.month === 12 ? `\n${row("XXU01", m.year, "M13", 5)}` : ""),
      (m) => row("XXU02", m.year, `M${m.mm}`, m.month === 4 ? "-" : m.b, m.year === 2020 ? "P" : ""),
    );
    const series = { XXU01: A, XXU02: { ...B, values: B.values.with(3, null) } };
    expect(read(text)).toEqual({ series, layout: "bls", notes: [expect.stringContaining("whole years")] });
    expect(read(text.replaceAll("\t", " ")).series).toEqual(series);
  });

  const header = `"SERIESCODE","INDUSTRY_TITLE","AREATYPE","AREA","AREANAME","YEAR",${MONTH_NAMES.join().toUpperCase()},"ANNUAL"  \r\n`;
  const years = (ids: string, { values }: typeof A) =>
    `${ids},2019,${values.slice(0, 12)},999  \r\n${ids},2020,${values.slice(12)},,,,,,,,,,,   \r\n`;

  it("names a year-by-month table's series by their codes", () => {
    const text = header + years('"00","All","04","001","North"', A) + years('"05","Private","04","001","North"', B);
    expect(read(text)).toEqual({
      series: { "00": A, "05": B },
      layout: "year-by-month",
      notes: [expect.stringMatching(/2 numbers.*"ANNUAL"/)],
    });
    expect(read(text, { series_column: "areaname,industry_title" }).series).toEqual({
      "North:All": A,
      "North:Private": B,
    });
  });

  it("adds the area where a code is not enough", () => {
    const text = header + years('"00","All","04","001","North"', A) + years('"00","All","21","002","South, East"', B);
    expect(read(text).series).toEqual({ "North:00": A, "South, East:00": B });
  });

  it("reads a single year-by-month series, named in a title or by the option", () => {
    const text = `Year,${MONTH_NAMES}\n2019,${A.values.slice(0, 12)}\n2020,${A.values.slice(12).join("(P),")}(P)\n`;
    expect(read(`Series Id:,XXU01\nYears:,2019 to 2020\n\n${text}`).series).toEqual({ XXU01: A });
    expect(read(text)).toMatchObject({
      series: { value: A },
      notes: [expect.stringContaining("year in progress"), expect.stringContaining("series_name")],
    });
    expect(read(text, { series_name: "jobs" }).series).toEqual({ jobs: A });
  });

  it("reads one row a series", () => {
    const text = `Series ID,${MONTHS.map((m) => `"${MONTH_NAMES[m.month - 1]}\n${m.year}"`)},Annual 2019\n62,${A.values},1\n48,${B.values},2\n`;
    expect(read(text)).toEqual({
      series: { 62: A, 48: B },
      layout: "row-per-series",
      notes: [expect.stringMatching(/2 numbers.*"Annual 2019"/)],
    });
  });
});

describe("JSON", () => {
  const months = MONTHS.map((m) => m.counter);
  const named = { a: { months, values: A.values }, b: { monthCounters: months, values: B.values.map(String) } };
  const rows = MONTHS.flatMap((m) =>
    (["a", "b"] as const).map((series) => ({ series, date: m.iso, value: m[series] })),
  );
  const request = {
    outcome: "a",
    employment: A.values,
    empl_monthCounter: months,
    predictor_values: { b: B.values },
    predictor_monthCounters: JSON.stringify({ b: months }),
  };
  const byDate = (name: "a" | "b") => Object.fromEntries(MONTHS.map((m) => [`${m.iso}-01`, m[name]]));

  it.each<[string, unknown]>([
    ["names to months and values", named],
    ["a series wrapper beside other fields", { name: "x", version: 3, series: named }],
    [
      "first months",
      { a: { first_month: JAN_2019, values: A.values }, b: { first_month: "Jan 2019", values: B.values } },
    ],
    ["names to dates to values", { a: byDate("a"), b: byDate("b") }],
    ["dates to names to values", Object.fromEntries(MONTHS.map(({ iso, a, b }) => [iso, { a, b }]))],
    [
      "pairs and points",
      { a: MONTHS.map((m) => [m.counter, m.a]), b: MONTHS.map((m) => ({ date: m.iso, value: m.b })) },
    ],
    [
      "a list of named series",
      [
        { name: "a", ...named.a },
        { name: "b", ...named.b },
      ],
    ],
    ["long rows", rows],
    ["wide rows", MONTHS.map(({ year, month, a, b }) => ({ year, month, a, b }))],
    ["rows as arrays", [["date", "a", "b"], ...MONTHS.map((m) => [m.iso, m.a, m.b])]],
    ["columns", { months, a: A.values, b: B.values }],
    ["one row a line", rows.map((row) => JSON.stringify(row)).join("\n")],
    ["PDI's data block", { data: rows }],
    ["PDI's unnamed block with nested text", { "": [{ series: JSON.stringify(named) }] }],
    ["a request", request],
    ["a request in PDI's block", { data: [request] }],
  ])("reads %s", (_, content) => {
    expect(read(content).series).toEqual({ a: A, b: B });
  });

  it("reads one series alone, a series called data, and Python's NaN", () => {
    expect(read({ first_month: JAN_2019, values: A.values }).series).toEqual({ value: A });
    expect(read({ data: named.a, series: named.b }).series).toEqual({ data: A, series: B });
    expect(read('{"NaN":{"first_month":24000,"values":[1,NaN,1.234]}}').series).toEqual({
      NaN: { firstMonth: 24000, values: [1, null, 1.234] },
    });
  });
});
