import fc from "fast-check";
import { NAMES, workbook } from "./samples.ts";

/**
 * Writes known series in random layouts. Every number is different, so each can be traced: values have seven
 * digits, and the numbers that are not values (averages, footnotes, sheets of notes) are counted as they are written.
 */

const AREAS = ["Statewide", "Honolulu", "Maui County"];
const INDUSTRIES = ["Manufacturing", "Retail trade", "Mining, and logging"];
const FIRST_YEAR = 2017;

export const plans = fc.record({
  areas: fc.integer({ min: 1, max: 3 }),
  industries: fc.integer({ min: 1, max: 3 }),
  years: fc.integer({ min: 1, max: 3 }),
  layout: fc.constantFrom(
    "long",
    "long with years",
    "wide",
    "across",
    "years above",
    "year by month",
    "month by year",
    "bare months",
  ),
  areasBy: fc.constantFrom("table", "section", "sheet", "file", "column"),
  yearsBy: fc.constantFrom("none", "table", "file"),
  format: fc.constantFrom("csv", "csv", "tsv", "xlsx"),
  spelling: fc.nat(3),
  title: fc.boolean(),
  units: fc.boolean(),
  footnotes: fc.boolean(),
  flags: fc.boolean(),
  averages: fc.boolean(),
  gaps: fc.boolean(),
  blankRows: fc.boolean(),
  shuffleRows: fc.boolean(),
  shuffleColumns: fc.boolean(),
  seed: fc.nat(),
});

export function generate(plan) {
  let state = plan.seed % 2147483646 || 1;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const shuffled = (items, wanted = true) =>
    wanted
      ? items
          .map((item) => [random(), item])
          .sort(([a], [b]) => a - b)
          .map(([, item]) => item)
      : items;
  const areas = AREAS.slice(0, plan.areas);
  const industries = INDUSTRIES.slice(0, plan.industries);
  const years = Array.from({ length: plan.years }, (_, at) => FIRST_YEAR + at);
  const monthsOf = (some) => some.flatMap((year) => NAMES.map((_, month) => 12 * year + month));
  const lastMonth = 12 * years.at(-1) + 11;
  const valueAt = (area, industry, month) =>
    plan.gaps && month % 12 === 4 + industries.indexOf(industry)
      ? null
      : 1e6 * 2 ** areas.indexOf(area) + 1e3 * industries.indexOf(industry) + month - 12 * FIRST_YEAR;
  let extras = 0;
  const extra = () => 500 + extras++;
  const cell = (area, industry, month) => {
    const value = valueAt(area, industry, month);
    return value === null
      ? ["", "..", "(D)", "NA"][plan.spelling]
      : plan.flags && month === lastMonth
        ? `${value}(p)`
        : value;
  };
  const date = (month) => {
    const [year, mm] = [Math.floor(month / 12), String((month % 12) + 1).padStart(2, "0")];
    return [`${year}-${mm}`, `${NAMES[month % 12]} ${year}`, `${year}M${mm}`, `${year}-${mm}-01`][plan.spelling];
  };
  const flag = (month) =>
    plan.flags
      ? [
          month > lastMonth - 6
            ? ["P", "provisional", "*", "sample"][plan.spelling]
            : ["", "final", "", "census"][plan.spelling],
        ]
      : [];
  const optional = (wanted, make) => (wanted ? [make()] : []);
  const byColumn = plan.areasBy === "column";
  const areaHeading = byColumn ? ["Area"] : [];
  const areaCell = (area) => (byColumn ? [area] : []);
  const pairs = (some) => some.flatMap((area) => industries.map((industry) => [area, industry]));
  const average = () => optional(plan.averages, extra);
  const averageHeading = optional(plan.averages, () => "Annual average");

  /** Each gives the rows of headings and the rows of data for some areas and years. */
  const layouts = {
    long: (some, span) => [
      [[...areaHeading, "Industry", "Date", "Value", ...optional(plan.flags, () => "Kind")]],
      pairs(some).flatMap(([area, industry]) =>
        monthsOf(span).map((month) => [
          ...areaCell(area),
          industry,
          date(month),
          cell(area, industry, month),
          ...flag(month),
        ]),
      ),
    ],
    "long with years": (some, span) => [
      [[...areaHeading, "Industry", "Year", "Month", "Value"]],
      pairs(some).flatMap(([area, industry]) =>
        span.flatMap((year) => [
          ...monthsOf([year]).map((month) => [
            ...areaCell(area),
            industry,
            year,
            NAMES[month % 12],
            cell(area, industry, month),
          ]),
          ...optional(plan.averages, () => [...areaCell(area), industry, `${year}`, "Annual", extra(extras++)]),
        ]),
      ),
    ],
    wide: (some, span) => [
      [[...areaHeading, "Date", ...industries]],
      some.flatMap((area) => [
        ...monthsOf(span).map((month) => [
          ...areaCell(area),
          date(month),
          ...industries.map((industry) => cell(area, industry, month)),
        ]),
        ...optional(plan.averages, () => [...areaCell(area), `${span[0]} Q1`, ...industries.map(extra)]),
      ]),
    ],
    across: (some, span) => [
      [
        [
          ...areaHeading,
          "Industry",
          ...span.flatMap((year) => [
            ...monthsOf([year]).map(date),
            ...optional(plan.averages, () => `${year} average`),
          ]),
        ],
      ],
      pairs(some).map(([area, industry]) => [
        ...areaCell(area),
        industry,
        ...span.flatMap((year) => [...monthsOf([year]).map((month) => cell(area, industry, month)), ...average()]),
      ]),
    ],
    "years above": (some, span) => [
      [
        [
          ...areaHeading.map(() => ""),
          "",
          ...span.flatMap((year) => [year, ...Array(11 + averageHeading.length).fill("")]),
        ],
        [...areaHeading, "Industry", ...span.flatMap(() => [...NAMES, ...averageHeading])],
      ],
      layouts.across(some, span)[1],
    ],
    "year by month": (some, span) => [
      [[...areaHeading, "Industry", "Year", ...NAMES, ...averageHeading]],
      pairs(some).flatMap(([area, industry]) =>
        span.map((year) => [
          ...areaCell(area),
          industry,
          year,
          ...monthsOf([year]).map((month) => cell(area, industry, month)),
          ...average(),
        ]),
      ),
    ],
    "month by year": (some, span) => [
      [[...areaHeading, "Industry", "Month", ...span]],
      pairs(some).flatMap(([area, industry]) =>
        NAMES.map((name, month) => [
          ...areaCell(area),
          industry,
          name,
          ...span.map((year) => cell(area, industry, 12 * year + month)),
        ]),
      ),
    ],
    "bare months": (some, span) => [
      [[...areaHeading, "Industry", ...NAMES, ...averageHeading]],
      layouts.across(some, span)[1],
    ],
  };

  function tableOf(some, span) {
    const sections = plan.areasBy === "section" ? some.map((area) => [area]) : [some];
    const written = sections.map((section) => layouts[plan.layout](section, span));
    const [headings] = written[0];
    const order = shuffled([...headings[0].keys()], plan.shuffleColumns && plan.layout !== "years above");
    const arranged = (row) => order.map((column) => row[column]);
    const isLabel = (heading) => ["Area", "Industry", "Date", "Year", "Month", "Kind"].includes(heading);
    const caption = [
      plan.areasBy === "table" ? some[0] : "Employment",
      ...optional(span.length < years.length || plan.layout === "bare months", () => span[0]),
    ].join(" ");
    return [
      [caption],
      ...headings.map(arranged),
      ...optional(plan.units, () => arranged(headings.at(-1).map((heading) => (isLabel(heading) ? "" : "Persons")))),
      ...written.flatMap(([, rows], at) => [
        ...optional(plan.areasBy === "section", () => sections[at]),
        ...shuffled(rows, plan.shuffleRows).map(arranged),
      ]),
      ...(plan.footnotes ? [["(p) preliminary"], ["Source: a survey", extra()]] : []),
      ...optional(plan.blankRows, () => []),
    ];
  }

  const spans =
    plan.yearsBy === "none" && plan.layout !== "bare months" ? [years] : shuffled(years.map((year) => [year]));
  const groups = ["table", "sheet", "file"].includes(plan.areasBy) ? areas.map((area) => [area]) : [areas];
  const isWorkbook = plan.format === "xlsx" || plan.areasBy === "sheet";
  const books = {};
  for (const some of groups) {
    for (const span of spans) {
      const file = [
        plan.areasBy === "file" ? some[0] : "jobs",
        ...optional(plan.yearsBy === "file", () => span[0]),
      ].join("_");
      const sheet = plan.areasBy === "sheet" ? some[0] : "Sheet1";
      books[file] ??= {};
      books[file][sheet] ??= plan.title ? [["Nonfarm jobs by industry"], []] : [];
      books[file][sheet].push(...tableOf(some, span));
    }
  }
  const separator = plan.format === "tsv" ? "\t" : ",";
  const asText = (rows) =>
    rows
      .map((row) => `${row.map((text) => (`${text}`.includes(",") ? `"${text}"` : text)).join(separator)}\n`)
      .join("");
  const files = Object.entries(books).map(([name, sheets]) =>
    isWorkbook
      ? { name: `${name}.xlsx`, bytes: workbook({ Notes: [["Sample size", extra()]], ...sheets }) }
      : { name: `${name}.csv`, bytes: Buffer.from(asText(sheets.Sheet1)) },
  );
  const expected = pairs(areas).map(([area, industry]) => ({
    area,
    industry,
    firstMonth: 12 * FIRST_YEAR,
    values: monthsOf(years).map((month) => valueAt(area, industry, month)),
  }));
  return { files, books, asText, expected, extras };
}
