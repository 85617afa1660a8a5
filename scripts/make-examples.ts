// Writes the data in examples/ from vega-datasets' copy of the BLS Current Employment Statistics: npm run examples
import { writeFileSync } from "node:fs";
import { stringify } from "csv-stringify/sync";
import { INDUSTRIES, jobsIn, MONTHS, seriesFields } from "../bench/models/employment.ts";
import { isoMonth } from "../src/input/months.ts";

const OUTCOME = "education_and_health_services";
const PREDICTORS = ["retail_trade", "manufacturing"];
const GROWTH_PER_MONTH = 0.001;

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
  return { ...namesOnly(model, predictors, predictorId), ...seriesFields(OUTCOME, predictors) };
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
const columns = INDUSTRIES.map(jobsIn);
const table = MONTHS.map((month, t) => [isoMonth(month), ...columns.map((jobs) => jobs[t])]);

const files = {
  "request.json": oneFieldALine(batch[0]),
  "batch.jsonl": batch.map((request) => `${JSON.stringify(request)}\n`).join(""),
  "us-employment.csv": stringify([["month", ...INDUSTRIES], ...table]),
  "dataset-request.json": oneFieldALine({ ...namesOnly("VAR", PREDICTORS, 1), dataset: "us-employment" }),
};
for (const [name, text] of Object.entries(files)) writeFileSync(new URL(`../examples/${name}`, import.meta.url), text);
