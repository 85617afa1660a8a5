// Writes the data in examples/ from vega-datasets' copy of the BLS Current Employment Statistics: npm run examples
import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";

const SOURCE = new URL("../node_modules/vega-datasets/data/us-employment.csv", import.meta.url);
const INDUSTRIES = [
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
const OUTCOME = "education_and_health_services";
const PREDICTORS = ["retail_trade", "manufacturing"];
const GROWTH_PER_MONTH = 0.001;

const rows = parse<Record<string, string>>(readFileSync(SOURCE), { columns: true });
const months = rows.map(({ month }) => Number(month.slice(0, 4)) * 12 + Number(month.slice(5, 7)) - 1);
// The source counts thousands of jobs, and forecasts are rounded to whole units.
const jobs = (row: Record<string, string>, industry: string): number => Math.round(Number(row[industry]) * 1000);
const series = (industry: string): number[] => rows.map((row) => jobs(row, industry));

function namesOnly(model: string, predictors: string[], predictorId: number) {
  return {
    model_name: model,
    outcome: OUTCOME,
    predictors,
    predictor_id: predictorId,
    long_term_growth_rate: GROWTH_PER_MONTH,
  };
}

function withSeries(model: string, predictors: string[], predictorId: number) {
  return {
    ...namesOnly(model, predictors, predictorId),
    base_date: months.at(-1),
    employment: series(OUTCOME),
    empl_monthCounter: months,
    predictor_values: Object.fromEntries(predictors.map((name) => [name, series(name)])),
    predictor_monthCounters: Object.fromEntries(predictors.map((name) => [name, months])),
  };
}

function oneFieldALine(request: object): string {
  const fields = Object.entries(request).map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`);
  return `{\n${fields.join(",\n")}\n}\n`;
}

const batch = [
  withSeries("VAR", PREDICTORS, 1),
  withSeries("VAR", ["construction"], 2),
  withSeries("BVAR", PREDICTORS, 1),
  withSeries("Ensemble", PREDICTORS, 1),
  ...["Auto-ARIMA", "ETS", "MARS", "Average"].map((model) => withSeries(model, [], 0)),
];
const table = rows.map((row) => [row.month.slice(0, 7), ...INDUSTRIES.map((industry) => jobs(row, industry))]);

const files = {
  "request.json": oneFieldALine(batch[0]),
  "batch.jsonl": batch.map((request) => `${JSON.stringify(request)}\n`).join(""),
  "us-employment.csv": stringify([["month", ...INDUSTRIES], ...table]),
  "dataset-request.json": oneFieldALine({ ...namesOnly("VAR", PREDICTORS, 1), dataset: "us-employment" }),
};
for (const [name, text] of Object.entries(files)) writeFileSync(new URL(`../examples/${name}`, import.meta.url), text);
