// The Bureau of Labor Statistics' Current Employment Statistics, 2006 to 2015, from the npm package vega-datasets.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { monthCounter } from "../../src/input/months.ts";

const SOURCE = new URL("../../node_modules/vega-datasets/data/us-employment.csv", import.meta.url);
const rows = parse<Record<string, string>>(readFileSync(SOURCE), { columns: true });

/** None of these is a part or a total of the others, so R can fit a VAR to any set of them. */
export const INDUSTRIES = [
  "construction",
  "manufacturing",
  "wholesale_trade",
  "retail_trade",
  "transportation_and_warehousing",
  "information",
  "financial_activities",
  "professional_and_business_services",
  "education_and_health_services",
  "leisure_and_hospitality",
  "government",
];

export const MONTHS = rows.map(({ month }) => monthCounter(Number(month.slice(0, 4)), Number(month.slice(5, 7))));

/** The source counts thousands of jobs, and forecasts are rounded to whole units. */
export const jobsIn = (industry: string): number[] => rows.map((row) => Math.round(Number(row[industry]) * 1000));

/** The fields of a request that carry its series. */
export function seriesFields(outcome: string, predictors: string[]): object {
  return {
    base_date: MONTHS.at(-1),
    employment: jobsIn(outcome),
    empl_monthCounter: MONTHS,
    predictor_values: Object.fromEntries(predictors.map((name) => [name, jobsIn(name)])),
    predictor_monthCounters: Object.fromEntries(predictors.map((name) => [name, MONTHS])),
  };
}
