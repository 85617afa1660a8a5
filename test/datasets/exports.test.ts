import { describe, expect, test } from "vitest";
import { A, across, B, JAN_2019, lines, MONTHS, NAMES, read, refusal, table } from "./samples.ts";

const name = (m) => NAMES[m.month - 1];
const valueAt = (key, year, month) => MONTHS[(year - 2019) * 12 + month]?.[key] ?? "";
const yearRow = (key, year) => `${year},${NAMES.map((_, month) => valueAt(key, year, month))}`;
const monthRows = (key, label = (month) => NAMES[month]) =>
  NAMES.map((_, month) => `${label(month)},${valueAt(key, 2019, month)},${valueAt(key, 2020, month)}`);
const report = (id, key) => [
  "Original Data Value",
  `Series Id:,${id}`,
  "NAICS Code:,62",
  "Years:,2019 to 2020",
  `Year,${NAMES}`,
  yearRow(key, 2019),
  yearRow(key, 2020),
];
const byRowNumber = (cell) => Object.fromEntries(MONTHS.map((m, at) => [at, cell(m)]));

describe("exports of other programs and agencies", () => {
  test.each([
    [
      "months down, with a label and a total",
      lines(
        "Jobs by month",
        "Industry,Month,2019,2020",
        monthRows("a", (month) => `a,${NAMES[month]}`),
        "a,Total,9,9",
        monthRows("b", (month) => `b,${NAMES[month]}`),
        "Source: a survey",
      ),
    ],
    ["BLS series reports one below another", lines(report("a", "a"), "P : preliminary", report("b", "b"))],
    [
      "years above months",
      lines(
        `,${across((m) => (m.month === 1 ? m.year : ""))}`,
        `Industry,${across(name)}`,
        `a,${across((m) => m.a)}`,
        `b,${across((m) => m.b)}`,
      ),
    ],
    ...Object.entries({
      "201901": (m) => `${m.year}${m.mm}`,
      "month counters": (m) => m.counter,
      "R's X2019.01.01": (m) => `X${m.year}.${m.mm}.01`,
      "R's X2019.01": (m) => `X${m.year}.${m.mm}`,
    }).map(([kind, heading]) => [
      `headings such as ${kind}`,
      lines(`series,${across(heading)}`, `a,${across((m) => m.a)}`, `b,${across((m) => m.b)}`),
    ]),
    ["a pivot table", table("Year,Month,a,b", (m) => `${m.month === 1 ? m.year : ""},${name(m)},${m.a},${m.b}`)],
    ["R's write.table", table('"date" "a" "b"', (m) => `"${m.counter - JAN_2019 + 1}" ${m.iso} ${m.a} ${m.b}`)],
    ["R's time()", table("time,a,b", (m) => `${Number((m.counter / 12).toFixed(11))},${m.a},${m.b}`)],
    ["an index read and written again", table("X,date,a,b", (m) => `${m.counter - JAN_2019},${m.iso},${m.a},${m.b}`)],
    [
      "the index of joined pandas frames",
      table(
        ",series,date,jobs",
        ...["a", "b"].map((key) => (m) => `${m.counter - JAN_2019},${key},${m.iso},${m[key]}`),
      ),
    ],
    ["a pandas pivot", table(",jobs,jobs\nseries,a,b\ndate,,", (m) => `${m.iso},${m.a},${m.b}`)],
    [
      "pandas' to_json",
      { date: byRowNumber((m) => Date.parse(m.iso)), a: byRowNumber((m) => m.a), b: byRowNumber((m) => m.b) },
    ],
    [
      "pandas' split to_json",
      { columns: ["a", "b"], index: MONTHS.map((m) => Date.parse(m.iso)), data: MONTHS.map((m) => [m.a, m.b]) },
    ],
    ["FRED-MD", table("sasdate,a,b\nTransform:,5,2", (m) => `${m.month}/1/${m.year},${m.a},${m.b}`)],
    [
      "a column that marks preliminary values",
      table(
        "series,date,value,type",
        ...["a", "b"].map((key) => (m) => `${key},${m.iso},${m[key]},${m.year > 2019 ? "Preliminary" : "Final"}`),
      ),
    ],
    [
      "a constant column before the one that names the series",
      table("REF_DATE,DGUID,Trade,VALUE", ...["a", "b"].map((key) => (m) => `${m.iso},2016A,${key},${m[key]}`)),
    ],
    [
      "a year's total between months",
      table("Month,Year,a,b", (m) => `${name(m)},${m.year},${m.a},${m.b}${m.month === 12 ? "\nAnnual,2019,1,1" : ""}`),
    ],
  ])("%s", (_, content) => {
    expect(read(content).series).toEqual({ a: A, b: B });
  });

  test("months down without a label are one series", () => {
    const file = read(
      lines(
        "month,2019,2020",
        monthRows("a", (month) => `${month + 1}`),
      ),
    );
    expect(file).toMatchObject({ layout: "month-by-year", series: { value: A } });
  });

  test("German and Spanish Excel's #N/A is a missing value", () => {
    expect(read("Datum;a\n2019-01;1\n2019-02;#NV\n2019-03;#N/D\n2019-04;4\n").series.a.values).toEqual([
      1,
      null,
      null,
      4,
    ]);
  });

  test("zeros for the rest of the year get a note", () => {
    const file = read(lines(`Year,${NAMES}`, yearRow("a", 2019), `2020,5,6${",0".repeat(10)}`));
    expect(file.notes.join()).toMatch(/end in zeros/);
  });
});

describe("QCEW", () => {
  const header =
    "area_fips,own_code,industry_code,agglvl_code,year,qtr,disclosure_code,qtrly_estabs,month1_emplvl,month2_emplvl,month3_emplvl,lq_month1_emplvl";
  const quarters = (owner, industry, key) =>
    [1, 2, 3, 4].map(
      (q) => `36061,${owner},${industry},74,2019,${q},,${q}0,${MONTHS.slice(3 * q - 3, 3 * q).map((m) => m[key])},1.1`,
    );
  const year = ({ values }) => ({ firstMonth: JAN_2019, values: values.slice(0, 12) });

  test("a quarter's row gives three months", () => {
    const file = read(lines(header, quarters(5, 62, "a"), header, quarters(5, "31-33", "b"), "Source: BLS"));
    expect(file.layout).toBe("qcew");
    expect(file.series).toEqual({ 62: year(A), "31-33": year(B) });
    expect(read(lines(header, quarters(5, 62, "a"))).series).toEqual({ 62: year(A) });
  });

  test("ownerships stay apart", () => {
    const { series } = read(lines(header, quarters(5, 62, "a"), quarters(3, 62, "b")));
    expect(series).toEqual({ "5:62": year(A), "3:62": year(B) });
  });

  test("a withheld quarter is missing, not zero", () => {
    const file = read(lines(header, quarters(5, 62, "a").with(1, "36061,5,62,74,2019,2,N,20,0,0,0,0")));
    expect(file.series[62].values.slice(2, 7)).toEqual([A.values[2], null, null, null, A.values[6]]);
    expect(file.notes.join()).toMatch(/3 numbers in rows that are marked as withheld/);
  });

  test("a bad quarter or a lost cell is refused", () => {
    expect(refusal(lines(header, "36061,5,62,74,2019,5,,20,1,2,3,0"))).toMatch(/"2019 5" \(line 2\)/);
    expect(refusal(lines(header, quarters(5, 62, "a"), "36061,5,62,74,2020,1,,20,1,2,0"))).toMatch(/Line 6 has 11/);
  });
});

test.each([
  [
    "industry codes where years would be",
    lines(`NAICS,${NAMES}`, yearRow("a", 2019).replace("2019", "2211")),
    /months without a year/,
  ],
  ["numbered months of a fiscal year", lines(`FY,${NAMES.map((_, at) => at + 1)}`, yearRow("a", 2019)), /fiscal/],
  [
    "fiscal years beside months",
    table("Year,Month,a", (m) => `${m.year},${NAMES[(m.month + 5) % 12]},${m.a}`),
    /goes up in Jul \(line 14\)/,
  ],
  [
    "fiscal months down",
    lines(
      "Month,2019,2020",
      monthRows("a", (month) => NAMES[(month + 6) % 12]),
    ),
    /start in Jul/,
  ],
  ["months down with a lost cell", lines("Month,2019,2020", "Jan,1,2", "Feb,3", "Mar,4,5"), /Line 3 has 2 cells/],
  [
    "fiscal years above months",
    lines(`,2019${",".repeat(11)}`, `Industry,${NAMES.map((_, at) => NAMES[(at + 6) % 12])}`, `a${",5".repeat(12)}`),
    /fiscal/,
  ],
  ["quarters as periods", "year,period,a\n2019,1,5\n2019,2,6\n2019,3,7\n2019,4,8\n2020,1,9\n", /counts quarters/],
  ["a release date beside the month", "date,month,a\n2019-02-05,2019-01,5\n2019-03-05,2019-02,6\n", /date_column/],
  ["a year left out at January", "Year,Month,a\n2019,Nov,1\n,Dec,2\n,Jan,3\n", /"Jan" \(line 4\)/],
  ["unquoted thousands in every row", table("date,a", (m) => `${m.iso},1,200`), /3 cells where the header has 2/],
])("%s would be misread, and is refused", (_, content, message) => {
  const text = refusal(content);
  expect(text).not.toMatch(/^accepted/);
  expect(text).toMatch(message);
});
