import { expect, test } from "vitest";
import { calculate } from "../../../src/pipeline/calculate.ts";
import { requestFrom } from "../synthetic.ts";
import { ordinary } from "./series.ts";

const RUNS = [[5], [100], [100, 101, 102], [190], [203]];

test.each(["BVAR", "Ensemble"].flatMap((model) => RUNS.map((zeros) => ({ model, zeros }))))(
  "$model warns of zeros at $zeros and lists them as discounted",
  ({ model, zeros }) => {
    const request = requestFrom(
      model,
      ordinary.map((value, t) => (zeros.includes(t) ? 0 : value)),
    );
    const result = calculate(request);
    expect(result.warnings.map(({ code }) => code)).toContain("suspicious_zero");
    expect(result.details.discounted_months).toEqual(
      expect.arrayContaining(zeros.map((t) => request.empl_monthCounter[t])),
    );
    // The backtests cover the last 42 months, and are scored against the zeros as given.
    expect(result.back_test_actual.includes(0)).toBe(zeros[0] >= ordinary.length - 42);
  },
);
