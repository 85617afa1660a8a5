import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { CrossProducts } from "../../src/models/var/cross-products.ts";
import { annualChanges } from "../../src/models/var/design.ts";
import { estimateByCholesky, estimateByQr } from "../../src/models/var/estimate.ts";
import { codes, employment, request, success } from "./support.ts";

const cases = JSON.parse(readFileSync(new URL("../fixtures/var.json", import.meta.url), "utf8"));

describe("VAR", () => {
  it.each(cases)("equals R with $name", (expected) => {
    const [outcome, ...predictors] = expected.series;
    const result = success(
      request(
        predictors.map((values, index) => [`x${index}`, values]),
        outcome,
      ),
    );
    expect(result.predicted_values_unweighted).toEqual(expected.unweighted);
    expect(result.predicted_values_weighted).toEqual(expected.weighted);
    expect(result.back_test_predicted).toEqual(expected.backtests);
    for (const [name, value] of Object.entries(expected.diagnostics)) {
      expect(result.diagnostics[name] / value, name).toBeCloseTo(1, 7);
    }
    expect(result.details.adjusted_rsq).toBeCloseTo(expected.adjusted_rsq, 8);
  });

  const changesOf = (series) => series.map((values) => annualChanges(Float64Array.from(values)).values);
  const byCholesky = (changes) => estimateByCholesky(new CrossProducts(changes, [100]).equations(0), changes.length);

  it("gets the same fit from the normal equations and from QR", () => {
    const changes = changesOf([employment(1), employment(2), employment(3)]);
    const [quick, careful] = [byCholesky(changes), estimateByQr(changes, 100)];
    expect([...quick.coefficients]).toEqual([...careful.coefficients].map((value) => expect.closeTo(value, 9)));
    expect(quick.residuals().logDeterminant).toBeCloseTo(careful.residuals().logDeterminant, 8);
  });

  it("leaves a nearly collinear design to QR", () => {
    expect(byCholesky(changesOf(cases[3].series))).toBeUndefined();
  });

  it.each([
    ["constant", () => 500],
    ["zero", () => 0],
    ["pure trend", (t) => 1000 + 3 * t],
    ["pure season", (t) => 1000 + 40 * (t % 12)],
  ])("continues a %s outcome exactly beside live predictors", (_name, value) => {
    const result = success(
      request(
        undefined,
        Array.from({ length: 144 }, (_, t) => value(t)),
      ),
    );
    expect(result.predicted_values_unweighted).toEqual(Array.from({ length: 120 }, (_, h) => value(144 + h)));
    expect(result.diagnostics).toMatchObject({ rsq: null, aic: null, rmse: 0 });
    expect(codes(result)).not.toContain("predictor_dropped");
  });

  it("fits 30 predictors over 600 months", () => {
    const predictors = Array.from({ length: 30 }, (_, index) => [`x${index}`, employment(index + 2, 600)]);
    const result = success(request(predictors, employment(1, 600)));
    expect(result.predictors).toHaveLength(30);
    expect(result.diagnostics.mape).toBeLessThan(2);
  });
});
