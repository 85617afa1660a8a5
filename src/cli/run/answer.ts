// The work of `run` on one request. Every thread of the command loads this module.
import type { Dataset } from "../../datasets/dataset.ts";
import type { ErrorCode } from "../../input/errors.ts";
import type { InputItem } from "../../input/split/index.ts";
import { type Evaluation, evaluate } from "../../pipeline/calculate.ts";
import { describePayload } from "../../pipeline/describe.ts";
import { encodeFailure } from "../../pipeline/encode.ts";
import type { Score } from "../../pipeline/ranking.ts";
import { isFailure, type OutputFormat } from "../../pipeline/result.ts";
import { type ExportedRun, type ExportFormat, formatRun } from "../../views/export-runs.ts";
import type { Loss } from "../../worker/ordered-pool/index.ts";
import { loadPlugins } from "../../worker/plugins.ts";

export interface RunSetup {
  outputFormat: OutputFormat;
  format: ExportFormat;
  ranked: boolean;
  /** How many of the first results the report shows. */
  reported: number;
  dataset?: Dataset;
  modelsDir?: string;
}

export interface NumberedItem extends InputItem {
  index: number;
}

export type ReportEntry = Pick<Evaluation, "result" | "output" | "observed">;

export interface Answer extends Score {
  /** What is printed. In a ranked run the rank is not known yet, so this is the JSON of an `ExportedRun`. */
  text: string;
  reportEntry?: ReportEntry;
}

function failure(payload: string, code: ErrorCode, message: string, setup: RunSetup): Evaluation {
  const label = describePayload(payload);
  const format = label.outputFormat ?? setup.outputFormat;
  return { ...encodeFailure(code, message, label.predictorId, format), label, baseDate: null, observed: null };
}

function evaluateItem({ payload, refusal }: InputItem, setup: RunSetup): Evaluation {
  if (refusal) return failure(payload, refusal.code, refusal.message, setup);
  try {
    return evaluate(payload, { outputFormat: setup.outputFormat, dataset: () => setup.dataset });
  } catch (error) {
    console.error(error);
    const message = `The calculation failed through a fault in calc-engine: ${error}. Please report it with this request.`;
    return failure(payload, "internal", message, setup);
  }
}

function toAnswer(evaluation: Evaluation, index: number, setup: RunSetup): Answer {
  const { result, output, label, baseDate } = evaluation;
  const status = isFailure(result) ? "failed" : "completed";
  const { outcome, predictorId: predictor_id, model: model_name } = label;
  const run: ExportedRun = {
    entry: { job_id: `run-${index}`, predictor_id, model_name, outcome, base_date: baseDate, status },
    result,
    output,
    rank: null,
  };
  return {
    outcome,
    status,
    final_score: isFailure(result) ? null : result.diagnostics.final_score,
    text: setup.ranked ? JSON.stringify(run) : formatRun(run, setup.format),
    reportEntry: index < setup.reported ? evaluation : undefined,
  };
}

/** The failure for a request that hung or crashed its thread. */
export function answerLoss({ payload, index }: NumberedItem, { timedOut, reason }: Loss, setup: RunSetup): Answer {
  const { model } = describePayload(payload);
  const cure = timedOut ? "Correct the model, or raise JOB_TIMEOUT_SECONDS." : "Correct the model, or use another.";
  const message = `The calculation with the model "${model}" ${reason}. ${cure}`;
  return toAnswer(failure(payload, timedOut ? "timeout" : "internal", message, setup), index, setup);
}

export default async function prepare(setup: RunSetup): Promise<(item: NumberedItem) => Answer> {
  await loadPlugins(setup.modelsDir);
  return (item) => toAnswer(evaluateItem(item, setup), item.index, setup);
}
