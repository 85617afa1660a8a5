import { z } from "zod";
import { isoMonth } from "../input/months.ts";
import { isFailure, type LegacyResult, type Result } from "../pipeline/result.ts";
import type { RunEntry } from "../queue/runs/records.ts";
import { csvText } from "./csv.ts";

export const exportFormatSchema = z
  .enum(["jsonl", "scores", "forecasts"])
  .default("jsonl")
  .describe("JSON Lines, CSV with a row a job, or CSV with a row a forecast month");
export type ExportFormat = z.infer<typeof exportFormatSchema>;

/** What an export shows of a run, whether it went through the queue or not. */
export interface ExportedRun {
  entry: Pick<RunEntry, "job_id" | "predictor_id" | "model_name" | "outcome" | "base_date" | "status">;
  /** The result as it was delivered. */
  output: Result | LegacyResult;
  /** The result in the standard format. */
  result: Result;
  rank: number | null;
}

type Row = Record<string, string | number | null | undefined>;

const KEY_COLUMNS = ["job_id", "predictor_id", "model_name", "outcome", "predictors", "base_date", "rank"];
const SCORE_COLUMNS = ["final_score", "error_score", "rmse", "mape", "rmspe", "rsq", "aic"] as const;
const BAND_COLUMNS = ["lower_80", "upper_80", "lower_95", "upper_95"] as const;
const ERROR_COLUMNS = ["error_code", "error"];

function keyCells({ entry, result, rank }: ExportedRun): Row {
  const { job_id, predictor_id, model_name, outcome, base_date } = entry;
  const keys = { job_id, predictor_id, model_name, outcome, base_date, rank };
  if (isFailure(result)) return { ...keys, error_code: result.error_code, error: result.error };
  return { ...keys, predictors: result.predictors.join("|") };
}

function scoreRows(run: ExportedRun): Row[] {
  const { result, entry } = run;
  const row = { ...keyCells(run), status: entry.status };
  if (isFailure(result)) return [row];
  const scores = Object.fromEntries(SCORE_COLUMNS.map((name) => [name, result.diagnostics[name]]));
  return [
    { ...row, ...scores, form: result.details.form, warnings: result.warnings.map(({ code }) => code).join("|") },
  ];
}

/** A failure keeps one row, so that no request goes missing from the file. */
function forecastRows(run: ExportedRun): Row[] {
  const { result } = run;
  const keys = keyCells(run);
  if (isFailure(result)) return [keys];
  return result.predicted_monthCounters.map((month, at) => ({
    ...keys,
    final_score: result.diagnostics.final_score,
    month_counter: month,
    month: isoMonth(month),
    unweighted: result.predicted_values_unweighted[at],
    weighted: result.predicted_values_weighted[at],
    ...(result.intervals && Object.fromEntries(BAND_COLUMNS.map((band) => [band, result.intervals?.[band][at]]))),
  }));
}

const TABLES = {
  scores: {
    rows: scoreRows,
    columns: [...KEY_COLUMNS, "status", ...SCORE_COLUMNS, "form", "warnings", ...ERROR_COLUMNS],
  },
  forecasts: {
    rows: forecastRows,
    columns: [
      ...KEY_COLUMNS,
      "final_score",
      "month_counter",
      "month",
      "unweighted",
      "weighted",
      ...BAND_COLUMNS,
      ...ERROR_COLUMNS,
    ],
  },
};

export function formatHeading(format: ExportFormat): string {
  return format === "jsonl" ? "" : csvText([TABLES[format].columns]);
}

export function formatRun(run: ExportedRun, format: ExportFormat): string {
  if (format === "jsonl") return `${JSON.stringify(run.output)}\n`;
  const { rows, columns } = TABLES[format];
  return csvText(rows(run), columns);
}

export async function* exportRuns(runs: AsyncIterable<ExportedRun>, format: ExportFormat): AsyncGenerator<string> {
  // The heading waits for the first run, so that a failure to read any can still be answered with an error.
  let heading = formatHeading(format);
  for await (const run of runs) {
    yield heading + formatRun(run, format);
    heading = "";
  }
  if (heading) yield heading;
}
