import { existsSync, readFileSync } from "node:fs";
import { syntheticRequest } from "../../test/models/synthetic.ts";
import type { Plan } from "./plans.ts";

export interface Case {
  request: object;
  /** R's result by model name. A model is missing where R cannot fit it. */
  expected?: Record<string, unknown>;
}

const GENERATED_CASES = 120;

/** A file that was asked for must exist. If the default one does not, requests of the usual sizes are generated. */
export function loadCases(chosenPath: string | undefined, defaultPath: string): { cases: Case[]; source: string } {
  if (chosenPath === undefined && !existsSync(defaultPath)) {
    const cases = Array.from({ length: GENERATED_CASES }, (_, seed) => ({
      request: syntheticRequest("VAR", { seed, months: 120 + ((seed * 97) % 281), predictors: 1 + (seed % 5) }),
    }));
    return { cases, source: `generated, because there is no ${defaultPath}` };
  }
  const source = chosenPath ?? defaultPath;
  const lines = readFileSync(source, "utf8").split("\n");
  const parsed = lines.filter((line) => line.trim()).map((line) => JSON.parse(line));
  return { cases: parsed.map((item) => ("request" in item ? item : { request: item })), source };
}

/** JSON texts for the plan's model, taken evenly from the cases. */
export function requestsFor({ model, requests, targetRatio }: Plan, cases: Case[]): string[] {
  const usable = cases.filter(({ expected }) => targetRatio === undefined || !expected || expected[model]);
  const count = Math.min(requests, usable.length);
  if (count === 0) throw new Error(`The cases hold no request for ${model}.`);
  return Array.from({ length: count }, (_, i) => {
    const { request } = usable[Math.floor(((i + 0.5) * usable.length) / count)];
    return JSON.stringify({ ...request, model_name: model });
  });
}
