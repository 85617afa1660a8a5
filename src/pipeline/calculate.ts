import { RequestError } from "../input/errors.ts";
import { readPayload } from "../input/payload.ts";
import type { CustomModel, History, Model } from "../models/model.ts";
import { align } from "./align/index.ts";
import { backtest } from "./backtest.ts";
import { type DatasetLookup, decode } from "./decode/index.ts";
import { describeFields, type RequestLabel } from "./describe.ts";
import { encode, encodeFailure, explainFailure } from "./encode.ts";
import { fitsOf } from "./fits.ts";
import { forecast } from "./forecast.ts";
import { toLegacy } from "./legacy.ts";
import type { LegacyResult, LegacySuccess, OutputFormat, Result, Success, Warning } from "./result.ts";

export type Stage = "decode" | "align" | "backtest" | "forecast" | "encode";

/** An exception thrown by one of the callbacks passes through untouched. */
export interface CalculateOptions {
  /** The format for requests that name none. */
  outputFormat?: OutputFormat;
  /** Called with the request's `dataset`, or with `null` if it names none and carries no series. */
  dataset?: DatasetLookup;
  /** Models that a request may name beside the registered ones. One that is malformed or takes a name in use throws. */
  models?: readonly CustomModel[];
  /** Called once the JSON is parsed, before `dataset`. */
  onDecoded?: (label: RequestLabel) => void;
  /** Called as each stage begins. */
  onStage?: (stage: Stage) => void;
}

export interface Evaluation {
  result: Result;
  /** What is delivered: `result` itself, unless the legacy format is selected. */
  output: Result | LegacyResult;
  label: RequestLabel;
  baseDate: number | null;
  /** The aligned outcome, after its events. */
  observed: { firstMonth: number; values: number[] } | null;
}

/** Wraps a callback's exception, so that `evaluate` rethrows it and never turns it into a failure result. */
class CallbackError extends Error {}

function call<Argument, Answer>(
  callback: ((argument: Argument) => Answer) | undefined,
  argument: Argument,
): Answer | undefined {
  try {
    return callback?.(argument);
  } catch (cause) {
    throw new CallbackError("A callback failed", { cause });
  }
}

function observedOutcome({ firstMonth, outcome }: History): Evaluation["observed"] {
  const values: number[] = [];
  for (let t = 0; t < outcome.length; t++) values.push(outcome[t]);
  return { firstMonth, values };
}

/** `calculate`, with what a service needs to know beside the result. */
export function evaluate(payload: unknown, options: CalculateOptions = {}): Evaluation {
  const warnings: Warning[] = [];
  let label: RequestLabel | undefined;
  let baseDate: number | null = null;
  let observed: Evaluation["observed"] = null;
  const format = (): OutputFormat => label?.outputFormat ?? options.outputFormat ?? "standard";
  // `decode` guards the one that the request names, which turns its plain arrays into typed ones.
  const models = options.models as readonly Model[] | undefined;
  const dataset: DatasetLookup = (name) => call(options.dataset, name);
  try {
    call(options.onStage, "decode");
    const fields = readPayload(payload);
    label = describeFields(fields, models);
    call(options.onDecoded, label);
    const request = decode(fields, warnings, { dataset, models, outputFormat: format() });
    baseDate = request.baseDate;

    call(options.onStage, "align");
    const aligned = align(request, warnings, models);
    observed = observedOutcome(aligned.history);

    call(options.onStage, "backtest");
    const fits = fitsOf(request.model, aligned.history);
    const backtests = backtest(request, fits, warnings);

    call(options.onStage, "forecast");
    const forecasts = forecast(request, fits, backtests, warnings);

    call(options.onStage, "encode");
    const result = encode(request, aligned, backtests, forecasts, warnings);
    return { result, output: format() === "legacy" ? toLegacy(result, request) : result, label, baseDate, observed };
  } catch (error) {
    if (error instanceof CallbackError) throw error.cause;
    if (!(error instanceof RequestError)) throw error;
    label ??= describeFields({});
    const failure = encodeFailure(error.code, explainFailure(error, warnings), label.predictorId, format());
    return { ...failure, label, baseDate, observed };
  }
}

/**
 * Reads as a `Result`. The overlap lets a caller who knows that a request asks for the legacy format, where its type
 * does not show that, cast the result to `LegacyResult`.
 */
type PresumedResult = Result | (Success & LegacySuccess);

/** `Result`, unless the request's type has an `output_format` that may be the legacy one. `any` has none. */
export type ResultOf<Payload> = 0 extends 1 & Payload
  ? PresumedResult
  : Payload extends { output_format: infer Format }
    ? Format extends "standard" | null | undefined
      ? Result
      : Result | LegacyResult
    : PresumedResult;

/**
 * Backtests, scores and forecasts one request: an object, JSON or base64, as text or bytes. Bad input gives a
 * failure result; only a bug or a bad option throws. The result's type cannot see an `output_format` that is inside
 * text or bytes.
 */
export function calculate<const Payload>(
  request: Payload,
  options?: CalculateOptions & { outputFormat?: "standard" },
): ResultOf<Payload>;
export function calculate(request: unknown, options?: CalculateOptions): Result | LegacyResult;
export function calculate(request: unknown, options?: CalculateOptions): Result | LegacyResult {
  return evaluate(request, options).output;
}
