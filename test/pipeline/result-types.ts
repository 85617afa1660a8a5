// Compiled by result-types.test.ts, and never run.
import { expectTypeOf } from "vitest";
import { type CalculateOptions, calculate } from "../../src/pipeline/calculate.ts";
import type { Request } from "../../src/pipeline/request.ts";
import {
  isFailure,
  type LegacyResult,
  type LegacySuccess,
  type OutputFormat,
  type Result,
} from "../../src/pipeline/result.ts";

declare const request: Request;
declare const text: string;
declare const anything: unknown;
declare const options: CalculateOptions;
declare const outputFormat: OutputFormat;
type Either = Result | LegacyResult;

calculate(request) satisfies Result;
calculate(text) satisfies Result;
calculate(anything) satisfies Result;
calculate(JSON.parse(text), { models: [] }) satisfies Result;
expectTypeOf(
  calculate({ ...request, output_format: "standard" }, { outputFormat: "standard" }),
).toEqualTypeOf<Result>();

expectTypeOf(calculate({ ...request, output_format: "legacy" })).toEqualTypeOf<Either>();
expectTypeOf(calculate({ ...request, output_format: text })).toEqualTypeOf<Either>();
expectTypeOf(calculate(text, { outputFormat: "legacy" })).toEqualTypeOf<Either>();
expectTypeOf(calculate(text, { outputFormat })).toEqualTypeOf<Either>();
expectTypeOf(calculate(text, options)).toEqualTypeOf<Either>();
expectTypeOf<ReturnType<typeof calculate>>().toEqualTypeOf<Either>();
expectTypeOf(request.base_date).toEqualTypeOf<number | undefined>();

const result = calculate(text);
(isFailure(result) ? result.error : result.diagnostics.final_score) satisfies string | number | null;

// A request may ask for the legacy format where its type does not show it.
calculate(text) as LegacyResult;
calculate(request) as LegacySuccess;
calculate(JSON.parse(text)) as LegacyResult;
