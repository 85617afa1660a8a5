import { expect, test } from "vitest";
import { withRig } from "../../bench/service/rig.ts";
import { prepareSizes } from "../../bench/service/size.ts";
import { syntheticRequest } from "../models/synthetic.ts";
import { range } from "../support/requests.ts";

const JOBS = 400;

test("a finished run takes at most 2.5 KB of Redis for VAR and 4 KB for Ensemble", () =>
  withRig(async (rig) => {
    // No two share a series.
    const cases = range(JOBS).map((seed) => ({
      request: syntheticRequest("VAR", { seed, months: 132 + (seed % 85), predictors: 1 + (seed % 4) }),
    }));
    const measure = await prepareSizes(rig, cases);
    // The shape that takes the most: the legacy format, a batch for each request, and a history for each.
    const largest = { legacy: true, singly: true };
    expect(await measure({ model: "VAR", ...largest }, JOBS)).toSatisfy((bytes) => bytes > 1000 && bytes <= 2500);
    expect(await measure({ model: "Ensemble", ...largest }, JOBS / 2)).toSatisfy(
      (bytes) => bytes > 1000 && bytes <= 4000,
    );
  }));
