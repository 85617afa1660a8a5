// Compiled by result-types.test.ts, and never run.
import { expectTypeOf } from "vitest";
import { type CalculateOptions, calculate } from "../../src/pipeline/calculate.ts";
import type { Request } from "../../src/pipeline/request.ts";
import type { LegacyResult, OutputFormat, Result } from "../../src/pipeline/result.ts";

declare const request: Request;
declare const text: string;
declare const anything: unknown;
declare const options: CalculateOptions;
declare const outputFormat: OutputFormat;
type Either = Result | LegacyResult;

expectTypeOf(calculate(request)).toEqualTypeOf<Result>();
expectTypeOf(calculate(text)).toEqualTypeOf<Result>();
expectTypeOf(calculate(anything)).toEqualTypeOf<Result>();
expectTypeOf(calculate(JSON.parse(text), { models: [] })).toEqualTypeOf<Result>();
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
