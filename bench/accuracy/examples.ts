import { gatherEvidence } from "../../src/models/ensemble/evidence.ts";
import { describe, type Features } from "../../src/models/ensemble/features.ts";
import { MEMBERS, PARTS } from "../../src/models/ensemble/members.ts";
import { type Case, SCORED_MONTHS } from "./cases.ts";
import type { FitOptions } from "./command.ts";
import { drawFromFiles, type FileCase } from "./datasets.ts";
import { yearlyChange } from "./scores.ts";

/** One case, reduced to what the weights act on. Paths are in units of the series' mean yearly change. */
export interface Example {
  readonly features: Features;
  /** The paths of `ALL_MEMBERS`, end to end. */
  readonly paths: Float32Array;
  readonly actual: Float32Array;
}

export const ALL_MEMBERS = PARTS.flatMap((part) => Object.keys(MEMBERS[part]).map((name) => ({ part, name })));

export function toExample({ history, future }: Case): Example {
  const evidence = gatherEvidence(history);
  const { modelled, scale } = evidence.outcome;
  const unit = yearlyChange(modelled);
  const paths = new Float32Array(ALL_MEMBERS.length * SCORED_MONTHS);
  for (const [m, { part, name }] of ALL_MEMBERS.entries()) {
    const path = MEMBERS[part][name](evidence, SCORED_MONTHS);
    for (let h = 0; h < SCORED_MONTHS; h++) paths[m * SCORED_MONTHS + h] = path[h] / unit;
  }
  const actual = Float32Array.from(future.subarray(0, SCORED_MONTHS), (value) => scale.toModel(value) / unit);
  return { features: describe(evidence), paths, actual };
}

export function drawFittingCases(files: readonly string[], { examples, shares }: FitOptions): FileCase[] {
  return drawFromFiles(files, { count: examples, seed: 101, isVaried: true }, shares);
}
