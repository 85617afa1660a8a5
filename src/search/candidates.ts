import type { Dataset } from "../datasets/dataset.ts";
import { resolveName } from "../datasets/lookup.ts";
import { RequestError } from "../input/errors.ts";
import { plural, quote } from "../input/wording.ts";
import { cleanPredictor } from "../pipeline/align/clean.ts";
import { align } from "../pipeline/align/index.ts";
import { readModel } from "../pipeline/decode/settings.ts";
import { datasetSource } from "../pipeline/decode/sources.ts";
import type { Warning } from "../pipeline/result.ts";
import type { RankingSettings } from "./request.ts";

const LISTED_WARNINGS = 50;

/**
 * Keeps the candidates that a request at the ranking date could use as its only predictor, and that are still published
 * at `baseDate`. Titles become the dataset's own names. Each candidate left out gets a warning.
 */
export function usableCandidates(
  names: readonly string[],
  settings: RankingSettings,
  baseDate: number,
  dataset: Dataset,
): { candidates: string[]; warnings: Warning[] } {
  const source = datasetSource(dataset);
  const model = readModel({ model_name: settings.model_name });
  const rankingDate = settings.ranking_base_date;
  const outcome = source.outcome(settings.outcome, rankingDate);

  function whyUnusable(name: string): string | undefined {
    if (name === settings.outcome) return "It is the outcome itself.";
    const upToBaseDate = source.predictor(name, baseDate);
    const warnings: Warning[] = [];
    try {
      cleanPredictor(upToBaseDate, baseDate);
      const predictors = [source.predictor(name, rankingDate)];
      // Nothing is forecast here, so the decimals do not matter.
      align({ model, outcome, predictors, baseDate: rankingDate, decimals: 0 }, warnings);
    } catch (error) {
      if (error instanceof RequestError) return error.message;
      throw error;
    }
    return warnings.find(({ code }) => code === "predictor_dropped")?.message;
  }

  const candidates: string[] = [];
  const messages: string[] = [];
  for (const name of new Set(names.map((text) => resolveName(dataset, text)))) {
    const cause = whyUnusable(name);
    if (cause) messages.push(`Candidate ${quote(name)} was set aside. ${cause}`);
    else candidates.push(name);
  }
  const unlisted = messages.splice(LISTED_WARNINGS).length;
  if (unlisted > 0) messages.push(`So were ${plural(unlisted, "more candidate")}.`);
  return { candidates, warnings: messages.map((message) => ({ code: "predictor_dropped", message })) };
}
