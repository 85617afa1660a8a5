// Writes the data in examples/ from vega-datasets' copy of the BLS Current Employment Statistics: npm run examples
import { writeFileSync } from "node:fs";
import { stringify } from "csv-stringify/sync";
import { INDUSTRIES, jobsIn, MONTHS, seriesFields } from "../bench/models/employment.ts";
import { isoMonth } from "../src/input/months.ts";

/** The source's columns, and their industry codes in the Current Employment Statistics. */
const CES_CODES = {
  nonfarm: "00000000",
  private: "05000000",
  goods_producing: "06000000",
  service_providing: "07000000",
  private_service_providing: "08000000",
  mining_and_logging: "10000000",
  construction: "20000000",
  manufacturing: "30000000",
  durable_goods: "31000000",
  nondurable_goods: "32000000",
  trade_transportation_utilties: "40000000",
  wholesale_trade: "41420000",
  retail_trade: "42000000",
  transportation_and_warehousing: "43000000",
  utilities: "44220000",
  information: "50000000",
  financial_activities: "55000000",
  professional_and_business_services: "60000000",
  education_and_health_services: "65000000",
  leisure_and_hospitality: "70000000",
  other_services: "80000000",
  government: "90000000",
};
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

// The layout of BLS's own flat files. CES…01 is seasonally adjusted employment, in thousands.
const flatRows = Object.entries(CES_CODES).flatMap(([industry, code]) =>
  jobsIn(industry).map((jobs, at) => {
    const [year, month] = isoMonth(MONTHS[at]).split("-");
    return [`CES${code}01`, year, `M${month}`, jobs / 1000, ""];
  }),
);

const files = {
  "bls-ces.txt": stringify([["series_id", "year", "period", "value", "footnote_codes"], ...flatRows], {
    delimiter: "\t",
  }),
  "request.json": oneFieldALine(batch[0]),
  "batch.jsonl": batch.map((request) => `${JSON.stringify(request)}\n`).join(""),
  "us-employment.csv": stringify([["month", ...INDUSTRIES], ...table]),
  "dataset-request.json": oneFieldALine({ ...namesOnly("VAR", PREDICTORS, 1), dataset: "us-employment" }),
};
for (const [name, text] of Object.entries(files)) writeFileSync(new URL(`../examples/${name}`, import.meta.url), text);
