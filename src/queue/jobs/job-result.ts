import type { ErrorCode } from "../../input/errors.ts";
import type { Evaluation } from "../../pipeline/calculate.ts";
import type { RequestLabel } from "../../pipeline/describe.ts";
import { encodeFailure } from "../../pipeline/encode.ts";
import { type Failure, isFailure, type OutputFormat } from "../../pipeline/result.ts";

/** How a job ended, already serialised, so that it crosses from a thread to Redis without being parsed again. */
export interface JobResult {
  label: RequestLabel;
  baseDate: number | null;
  finalScore: number | null;
  errorCode: ErrorCode | null;
  /** Milliseconds by stage. */
  timings: Record<string, number>;
  /** The result as it is delivered. */
  resultJson: string;
  /** The standard form of a result that is delivered in the legacy one, else empty. */
  standardJson: string;
  /** The outcome's history, for charts, or empty. */
  observedJson: string;
}

export function jobResultOf(evaluation: Evaluation, timings: Record<string, number>): JobResult {
  const { result, output, label, baseDate, observed } = evaluation;
  return {
    label,
    baseDate,
    finalScore: isFailure(result) ? null : result.diagnostics.final_score,
    errorCode: isFailure(result) ? result.error_code : null,
    timings,
    resultJson: JSON.stringify(output),
    standardJson: output === result ? "" : JSON.stringify(result),
    observedJson: observed && !isFailure(result) ? JSON.stringify(observed) : "",
  };
}

export function failedJobResult(
  code: ErrorCode,
  message: string,
  label: RequestLabel,
  format: OutputFormat,
): JobResult {
  const failure = encodeFailure(code, message, label.predictorId, label.outputFormat ?? format);
  return jobResultOf({ ...failure, label, baseDate: null, observed: null }, {});
}

/** A failed job's result with a sentence added to its message. */
export function withNote(failed: JobResult, note: string): JobResult {
  const { error, error_code }: Failure = JSON.parse(failed.standardJson || failed.resultJson);
  const format = failed.standardJson ? "legacy" : "standard";
  const { resultJson, standardJson } = failedJobResult(error_code, `${error} ${note}`, failed.label, format);
  return { ...failed, resultJson, standardJson };
}
