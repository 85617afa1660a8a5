import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import {
  A,
  across,
  B,
  dateCell,
  files,
  in2019,
  JAN_2019,
  LONG_NAMES,
  lines,
  MONTHS,
  NAMES,
  read,
  readWhole,
  refusal,
  scaled,
  table,
  workbook,
} from "./samples.ts";

// Made-up figures in the layouts that these agencies publish.

const long = (m) => `${LONG_NAMES[m.month - 1]} ${m.year}`;
const blanks = ",".repeat(MONTHS.length - 1);
const described = (content, name) => readWhole(content).series.get(name);

describe("Statistics Canada", () => {
  const top = [
    '"Employment by industry, monthly 1 2"',
    '"Frequency: Monthly"',
    '"Table: 14-10-0355-01"',
    '"Release date: 2020-03-06"',
    '""',
    "",
  ];
  const foot = [
    "",
    "Symbol legend:",
    "..,not available",
    "x,suppressed",
    "",
    "Footnotes:",
    '1,"Rounded, since 2001."',
    '2,"Revised"',
    '3,"See 2"',
    "",
    '"How to cite: Statistics Canada. Table 14-10-0355-01"',
  ];

  test("months across, under several areas, with grouped labels, units, grades and footnote marks", () => {
    const row = (labels, key, factor = 1) =>
      `${labels},${across((m) => `"${(factor * m[key]).toLocaleString("en-US")}A"`)},${across((m) => 2 * factor * m[key])}`;
    const text = lines(
      top,
      `,"Geography 3","Canada"${blanks},"Ontario"${blanks}`,
      `"Industry 1","Data type",${across(long)},${across(long)}`,
      `,,"Persons"${blanks},${blanks}`,
      row('"Mining 2 3","Unadjusted"', "a"),
      row(',"Seasonally adjusted"', "a", 3),
      `,,"Percentage"${blanks},${blanks}`,
      row('"Rate","Unadjusted"', "b"),
      `,"Seasonally adjusted",${across(() => "..")},${across(() => "x")}`,
      foot,
    );
    expect(read(text).series).toEqual({
      "Canada:Unadjusted:Mining": A,
      "Ontario:Unadjusted:Mining": scaled(A, 2),
      "Canada:Seasonally adjusted:Mining": scaled(A, 3),
      "Ontario:Seasonally adjusted:Mining": scaled(A, 6),
      "Canada:Unadjusted:Rate": B,
      "Ontario:Unadjusted:Rate": scaled(B, 2),
    });
    expect(described(text, "Ontario:Unadjusted:Mining")).toMatchObject({
      title: "Mining",
      labels: { Geography: "Ontario", unit: "Persons" },
    });
    expect(described(text, "Canada:Unadjusted:Rate").labels.unit).toBe("Percentage");
  });

  test("months down", () => {
    const text = lines(
      top,
      '"Geography","Canada",',
      '"Industry 1","Mining [21]","Utilities [22] 2"',
      '"Reference period","Persons",',
      MONTHS.map((m) => `${long(m)},${m.a},${m.b}`),
      foot,
    );
    expect(read(text).series).toEqual({ "Mining [21]": A, "Utilities [22]": B });
    expect(described(text, "Utilities [22]")).toMatchObject({
      title: "Utilities",
      labels: { code: "22", Geography: "Canada" },
    });
  });

  test("a whole table's archive, with its metadata", () => {
    const row = (industry, vector, key) => (m) =>
      `${m.iso},Canada,2016A000011124,${industry},Persons,249,thousands,3,v${vector},1.${vector},${m[key]},${m.month === 3 ? "E" : ""},${m.year === 2020 ? "p" : ""},,1`;
    const data = table(
      "REF_DATE,GEO,DGUID,North American Industry Classification System (NAICS),UOM,UOM_ID,SCALAR_FACTOR,SCALAR_ID,VECTOR,COORDINATE,VALUE,STATUS,SYMBOL,TERMINATED,DECIMALS",
      row("Mining [21]", 1, "a"),
      row("Utilities [22]", 2, "b"),
    );
    const metadata = lines(
      "Cube Title,Product Id,Frequency,Start Reference Period,End Reference Period,Total number of dimensions",
      "Employment,14100355,Monthly,2019-01-01,2020-02-01,2",
      "",
      "Dimension ID,Dimension name",
      "1,Geography",
      "2,Industry",
    );
    const zip = zipSync({ "14100355.csv": Buffer.from(data), "14100355_MetaData.csv": Buffer.from(metadata) });
    expect(read(zip).series).toEqual({ "Mining [21]": A, "Utilities [22]": B });
    expect(read(zip).notes.join()).toMatch(/without monthly series: "14100355_MetaData.csv"/);
    expect(described(zip, "Mining [21]").labels).toMatchObject({ GEO: "Canada", UOM: "Persons", VECTOR: "v1" });
  });
});

describe("Office for National Statistics", () => {
  const years = Array.from({ length: 50 }, (_, at) => 1970 + at);
  test("years and quarters before the months", () => {
    const text = lines(
      "Title,Vacancies: mining,Vacancies: retail",
      "CDID,AB1C,AB1D",
      "PreUnit,,",
      "Unit,Thousands,",
      "Release Date,21-04-2020,21-04-2020",
      "Next release,19 May 2020,19 May 2020",
      "Important Notes,,",
      years.map((year) => `${year},${year < 1980 ? "" : 5},`),
      years.flatMap((year) => [1, 2, 3, 4].map((q) => `${year} Q${q},5,6`)),
      MONTHS.map((m) => `${m.year} ${NAMES[m.month - 1].toUpperCase()},${m.a},${m.b}`),
    );
    expect(read(text)).toMatchObject({
      series: { AB1C: A, AB1D: B },
      notes: [expect.stringMatching(/Left out 490 numbers in rows for whole years/)],
    });
    expect(described(text, "AB1D")).toEqual({ ...B, title: "Vacancies: retail" });
  });

  test("one series", () => {
    const text = lines(
      "Title,All vacancies",
      "CDID,AP2Y",
      "Source dataset ID,UNEM",
      "PreUnit,",
      "Unit,",
      "Release date,21-04-2020",
      "Next release,19 May 2020",
      "Important notes,",
      "2018,5",
      "2019,6",
      "2019 Q1,5",
      MONTHS.map((m) => `${m.year} ${NAMES[m.month - 1]},${m.a}`),
    );
    expect(described(text, "AP2Y")).toMatchObject({ ...A, title: "All vacancies" });
  });

  test("rolling quarters with changes below them", () => {
    const span = (m) => `${NAMES[(m.month + 10) % 12]}-${NAMES[m.month % 12]} ${m.month === 12 ? m.year + 1 : m.year}`;
    const book = workbook({
      People: [
        ["Table A02: labour market"],
        [null, "Employed", "Unemployed"],
        ["Dataset identifier code", "MGRZ", "MGSC"],
        ...MONTHS.map((m) => [span(m), m.a, m.b]),
        [],
        ["Change on year", 5, 6],
        ["Source: LFS"],
      ],
    });
    expect(read(book).series).toEqual({ MGRZ: A, MGSC: B });
    expect(read(book).notes.join()).toMatch(/middle month.*2 numbers.*Change on year/);
  });
});

describe("Australian Bureau of Statistics", () => {
  const sheet = (frequency, months) => [
    [null, "Mining ;  Employed total ;", "Mining ;  Employed total ;"],
    ["Unit", "000", "000"],
    ["Series Type", "Original", "Trend"],
    ["Data Type", "STOCK", "STOCK"],
    ["Frequency", frequency, frequency],
    ["Collection Month", 1, 1],
    ["Series Start", dateCell(MONTHS[0]), dateCell(MONTHS[0])],
    ["Series End", dateCell(MONTHS[13]), dateCell(MONTHS[13])],
    ["No. Obs", 14, 14],
    ["Series ID", "A1X", "A2Y"],
    ...months.map((m) => [dateCell(m), m.a, m.b]),
  ];
  const index = [
    ["Time Series Workbook"],
    [],
    [
      "Data Item Description",
      "Series Type",
      "Series ID",
      "Series Start",
      "Series End",
      "No. Obs.",
      "Unit",
      "Freq.",
      "Collection Month",
    ],
    ...["A1X", "A2Y", "A3Z"].map((id) => [
      "Mining",
      "Original",
      id,
      dateCell(MONTHS[0]),
      dateCell(MONTHS[13]),
      14,
      "000",
      "Month",
      1,
    ]),
  ];

  test("a workbook with its index", () => {
    const book = workbook({ Index: index, Data1: sheet("Month", MONTHS), Inquiries: [["Call 1300 135 070"]] });
    expect(read(book).series).toEqual({ A1X: A, A2Y: B });
    expect(described(book, "A2Y")).toMatchObject({
      title: "Mining ; Employed total",
      labels: { Unit: "000", "Series Type": "Trend" },
    });
  });

  test("its columns in reverse order", () => {
    expect(read(workbook({ Data1: sheet("Month", MONTHS).map((row) => row.toReversed()) })).series).toEqual({
      A1X: A,
      A2Y: B,
    });
  });

  test("a quarterly one is told so", () => {
    expect(
      refusal(
        workbook({
          Index: index,
          Data1: sheet(
            "Quarter",
            MONTHS.filter((m) => m.month % 3 === 2),
          ),
        }),
      ),
    ).toMatch(/"A1X" is quarterly/);
  });
});

describe("Eurostat", () => {
  test("a bulk file with flags", () => {
    const cells = (key) => MONTHS.map((m) => `${m[key]} ${m.year === 2020 ? "ep" : ""}`).join("\t");
    const text = lines(
      `freq,nace_r2,geo\\TIME_PERIOD\t2018-12 \t${MONTHS.map((m) => `${m.iso} `).join("\t")}`,
      `M,C,AT\t: \t${cells("a")}`,
      `M,F,AT\t: c\t${cells("b")}`,
    );
    expect(read(text).series).toEqual({ "M,C,AT": A, "M,F,AT": B });
    expect(described(text, "M,F,AT").labels).toEqual({ freq: "M", nace_r2: "F", geo: "AT" });
  });

  test("a workbook with a sheet for each activity and a column of flags for each month", () => {
    const sheet = (activity, factor) => [
      ["Data extracted on 08/03/2020 17:23:16 from [ESTAT]"],
      ["Dataset: ", "Labour input - monthly data [sts_inlb_m]"],
      ["Last updated: ", "05/03/2020 11:00"],
      [],
      ["Time frequency", null, "Monthly"],
      ["Economic activity", null, activity],
      ["Unit of measure", null, "Index, 2015=100"],
      [],
      ["TIME", ...MONTHS.flatMap((m) => [m.iso, null])],
      ["GEO (Labels)"],
      ["Belgium", ...MONTHS.flatMap((m) => [factor * m.a, m.year === 2020 ? "p" : null])],
      ["Austria", ...MONTHS.flatMap((m) => [factor * m.b, "e"])],
      ["Malta", ...MONTHS.flatMap(() => [":", "c"])],
      [],
      ["Special value"],
      [":", "not available"],
      ["Available flags:"],
      ["p", "provisional"],
    ];
    const book = workbook({
      Summary: [
        ["Contents", "Time frequency"],
        ["Sheet 1", "Monthly"],
      ],
      "Sheet 1": sheet("Mining", 1),
      "Sheet 2": sheet("Construction", 2),
    });
    expect(read(book).series).toEqual({
      "Mining:Belgium": A,
      "Mining:Austria": B,
      "Construction:Belgium": scaled(A, 2),
      "Construction:Austria": scaled(B, 2),
    });
    expect(described(book, "Mining:Austria").labels).toMatchObject({
      "GEO (Labels)": "Austria",
      "Unit of measure": "Index, 2015=100",
    });
  });
});

describe("Bureau of Labor Statistics", () => {
  const header =
    "area_fips,own_code,industry_code,agglvl_code,size_code,year,qtr,disclosure_code,industry_title,qtrly_estabs,month1_emplvl,month2_emplvl,month3_emplvl,total_qtrly_wages,lq_disclosure_code,lq_month1_emplvl";
  const quarter = (area, q, factor) =>
    lines(
      header,
      [
        [5, 62, "Health", "a"],
        [5, "31-33", "Manufacturing", "b"],
        [3, 62, "Health", "b"],
      ].map(
        ([owner, code, title, key]) =>
          `${area},${owner},${code},74,0,2019,${q},,NAICS ${code} ${title},${q + owner},${MONTHS.slice(3 * q - 3, 3 * q).map((m) => factor * m[key])},${9000 + q},,1.1`,
      ),
    );

  test("QCEW, a file for each area and quarter", () => {
    const all = files(
      Object.fromEntries(
        [1, 2, 3, 4].flatMap((q) => [
          [`${q}/50001.csv`, quarter("50001", q, 1)],
          [`${q}/50003.csv`, quarter("50003", q, 2)],
        ]),
      ),
    );
    const { series } = read(all);
    expect(Object.keys(series)).toHaveLength(6);
    expect(series).toMatchObject({ "50001:5:62": in2019(A), "50003:3:62": in2019(scaled(B, 2)) });
    expect(described(all, "50003:5:31-33")).toMatchObject({
      title: "Manufacturing",
      labels: { area_fips: "50003", own_code: "5", industry_code: "31-33", agglvl_code: "74" },
    });
  });

  test("QCEW's county workbooks, whose headings name the months", () => {
    const book = (q) =>
      workbook({
        US_St_Cn_MSA: [
          [
            "Area\nCode",
            "St",
            "Own",
            "NAICS",
            "Year",
            "Qtr",
            "Area",
            "Ownership",
            "Industry",
            "Status Code",
            "Establishment Count",
            ...LONG_NAMES.slice(3 * q - 3, 3 * q).map((name) => `${name} Employment`),
            "Total Quarterly Wages",
          ],
          ...[
            ["1012", "Construction", "a"],
            ["1013", "Manufacturing", "b"],
          ].map(([code, title, key]) => [
            "50001",
            "50",
            "5",
            code,
            "2019",
            `${q}`,
            "Addison",
            "Private",
            `${code} ${title}`,
            null,
            40 + q + title.length,
            ...MONTHS.slice(3 * q - 3, 3 * q).map((m) => m[key]),
            99 * title.length,
          ]),
        ],
      });
    expect(read(files(Object.fromEntries([1, 2, 3, 4].map((q) => [`allhlcn19${q}.xlsx`, book(q)])))).series).toEqual({
      1012: in2019(A),
      1013: in2019(B),
    });
  });

  test("series reports, a sheet each", () => {
    const report = (id, industry, { values }) => [
      ["State and Area Employment"],
      [],
      ["Series Id:", id],
      ["Not Seasonally Adjusted"],
      ["Area:", "Statewide"],
      ["Industry:", industry],
      ["Data Type:", "All Employees, In Thousands"],
      ["Years:", "2019 to 2020"],
      [],
      ["Year", ...NAMES, "Annual"],
      [2019, ...values.slice(0, 12), 7],
      [2020, ...values.slice(12).map((value) => `${value}(P)`)],
      ["P : Preliminary"],
    ];
    const book = workbook({ One: report("SMU01", "Mining", A), Two: report("SMU02", "Retail", B) });
    expect(read(book).series).toEqual({ SMU01: A, SMU02: B });
    expect(described(book, "SMU02")).toMatchObject({
      title: "Retail",
      labels: {
        Area: "Statewide",
        "Data Type": "All Employees, In Thousands",
        caption: expect.stringContaining("Not Seasonally Adjusted"),
      },
    });
  });
});

test("FRED's workbook", () => {
  const readme = [
    ["FRED Graph Observations"],
    ["File Created: 2020-03-06 9:00 am CST"],
    [],
    ["PAYNSA", "All Employees, Monthly", "Data Updated: 2020-03-06"],
  ];
  expect(
    read(
      workbook({ README: readme, Monthly: [["observation_date", "PAYNSA"], ...MONTHS.map((m) => [dateCell(m), m.a])] }),
    ),
  ).toMatchObject({ layout: "fred", series: { PAYNSA: A } });
});

describe("state offices", () => {
  test("a workbook a year and a sheet a county, with the year in a title and indented industries", () => {
    const sheet = (county, year, factor) => {
      const row = (label, key, times) => [
        label,
        ...NAMES.map((_, at) => (MONTHS[12 * (year - 2019) + at]?.[key] ?? 0) * factor * times || null),
        5,
        6,
        7,
        8,
      ];
      return [
        ["Covered Employment and Wages"],
        [`${year} by county, NAICS 2017 basis`],
        [],
        [null, "Employment", ...Array(13).fill(null), "Wages"],
        [null, ...NAMES, "Qtr 1", "Annual", "Qtr 1", "Annual"],
        [`${county} County`],
        row("Private", "a", 2),
        row("  Education", "a", 1),
        row("Government", "b", 2),
        row("  Education", "b", 1),
        ["  Mining", ...NAMES.map(() => "(c)")],
        [],
        ["(c) confidential"],
      ];
    };
    const book = (year) =>
      workbook(
        { Areas: [["Addison"], ["Essex"]], Addison: sheet("Addison", year, 1), Essex: sheet("Essex", year, 3) },
        "biff8",
      );
    const { series, notes } = read(files({ "cty19.xls": book(2019), "cty20.xls": book(2020) }));
    expect(Object.keys(series)).toHaveLength(8);
    expect(series).toMatchObject({
      "Addison:Private:Education": A,
      "Essex:Government:Education": scaled(B, 3),
      "Essex:Private": scaled(A, 6),
    });
    expect(notes.join()).toMatch(/2019 was taken from/);
  });

  test("a sheet a year", () => {
    const sheet = (year) => [
      ["NAICS", "Industry", ...NAMES],
      [null, "All industries", ...MONTHS.filter((m) => m.year === year).map((m) => m.a)],
      [23, "Construction", ...MONTHS.filter((m) => m.year === year).map((m) => m.b)],
    ];
    const book = workbook({ "CY 2020": sheet(2020), "CY 2019": sheet(2019) });
    expect(read(book).series).toEqual({ "All industries": A, 23: B });
    expect(described(book, "23").title).toBe("Construction");
  });

  test("a quarter's file with its quarter in the title", () => {
    const text = lines(
      "Covered employment: Second Quarter 2019",
      "Industry,Units,Month 1,Month 2,Month 3,Average",
      "Mining,4,10,11,12,11",
      "Retail,9,20,21,22,21",
    );
    expect(read(text).series).toEqual({
      Mining: { firstMonth: JAN_2019 + 3, values: [10, 11, 12] },
      Retail: { firstMonth: JAN_2019 + 3, values: [20, 21, 22] },
    });
  });

  test("a monthly release with months over years, and changes", () => {
    const text = lines(
      "Nonfarm jobs",
      ",Feb.,Jan.,Feb.,Change,Change",
      "Industry,2020,2020,2019,on month,on year",
      "Mining,12,11,10,1,2",
      "Retail,22,21,20,1,2",
    );
    expect(read(text).series.Retail).toEqual({
      firstMonth: JAN_2019 + 1,
      values: [20, ...Array(10).fill(null), 21, 22],
    });
  });

  test("measures side by side under each month", () => {
    const text = lines(
      `Industry,${across((m) => `${m.iso},`)}`,
      `,${across(() => "Jobs,Hours")}`,
      `Mining,${across((m) => `${m.a},${m.b}`)}`,
    );
    expect(read(text).series).toEqual({ "Mining:Jobs": A, "Mining:Hours": B });
  });

  test.each([
    [
      "the year at its first month",
      table("Month,a,b", (m) => `${m.month === 1 ? `${m.year} ` : ""}${NAMES[m.month - 1]},${m.a},${m.b}`),
    ],
    [
      "a row for each year",
      table("Month,a,b", (m) => `${m.month === 1 ? `${m.year},,\n` : ""}${NAMES[m.month - 1]},${m.a},${m.b}`),
    ],
    [
      "years and months without headings",
      table(",,a,b", (m) => `${m.month === 1 ? m.year : ""},${NAMES[m.month - 1]},${m.a},${m.b}`),
    ],
    ["a date for each group of rows", table("date,series,value", (m) => `${m.iso},a,${m.a}\n,b,${m.b}`)],
    [
      "a name for each group of rows",
      table(
        "series,date,value",
        ...["a", "b"].map((key) => (m) => `${m.counter === JAN_2019 ? key : ""},${m.iso},${m[key]}`),
      ),
    ],
  ])("%s", (_, text) => {
    expect(read(text).series).toEqual({ a: A, b: B });
  });
});

test.each([
  ["quarters across", "Industry,2019Q1,2019Q2,2019Q3\nMining,1,2,3\n"],
  ["quarters in words", "Industry,1st Quarter 2019,2nd Quarter 2019,3rd Quarter 2019\nMining,1,2,3\n"],
  ["a column of quarters", "year,qtr,jobs\n2019,1,5\n2019,2,6\n"],
  ["quarters after the year", "Year,Q1,Q2,Q3,Q4\n2018,1,2,3,4\n2019,5,6,7,8\n"],
  ["quarters as months", ",jobs\nJan-Mar 2019,5\nApr-Jun 2019,6\nJul-Sep 2019,7\n"],
  ["every third month across", "Industry,Mar 2019,Jun 2019,Sep 2019\nMining,1,2,3\n"],
  ["years and quarters", "Title,Jobs\nCDID,AB1C\n2018,5\n2019,6\n2019 Q1,5\n2019 Q2,6\n"],
])("a file with %s is told that it is quarterly", (_, text) => {
  expect(refusal(text)).toMatch(/^invalid_request.*quarterly/);
});
