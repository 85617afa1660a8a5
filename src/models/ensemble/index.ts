import type { FittedModel, History, Model } from "../model.ts";
import { bandsAround, type Calibration } from "../robust/bands.ts";
import { CALIBRATION } from "../robust/calibration.ts";
import { kindOf } from "../robust/kind.ts";
import { discountedMonths, valueAhead } from "../robust/prepare.ts";
import { combine } from "./combine.ts";
import { gatherEvidence } from "./evidence.ts";
import { describe } from "./features.ts";
import { PARTS } from "./members.ts";
import { WEIGHT_RULES } from "./rules.ts";
import { chooseWeights, KNOTS, type WeightRules, type Weights } from "./weights.ts";

/** Each calendar month twice, the fewest that tell the season from growth. */
const MONTHS_NEEDED = 24;

function roundedWeights(weights: Weights): Record<string, unknown> {
  const round = ([name, atKnots]: [string, number[]]): [string, number[]] => [
    name,
    atKnots.map((weight) => Math.round(1000 * weight) / 1000),
  ];
  return Object.fromEntries(PARTS.map((part) => [part, Object.fromEntries(Object.entries(weights[part]).map(round))]));
}

export function fitEnsemble(history: History, rules: WeightRules, calibration: Calibration): Required<FittedModel> {
  const evidence = gatherEvidence(history);
  const { outcome, bvar } = evidence;
  const { grid } = outcome.scale;
  const weights = chooseWeights(describe(evidence), rules);
  // A series published in steps will come in those steps, so the nearest one has the least absolute error.
  const toGrid = (value: number): number => (grid > 0 ? grid * Math.round(value / grid) : value);
  return {
    predict: (horizon) => combine(evidence, weights, horizon).map((value, h) => toGrid(valueAhead(outcome, value, h))),
    bands: (horizon) => bandsAround(outcome, combine(evidence, weights, horizon), calibration),
    summary: () => ({
      form: "Ensemble",
      details: {
        data_kind: kindOf(outcome),
        weight_horizons: KNOTS,
        weights: roundedWeights(weights),
        tightness: { own: bvar.tightness.own, cross: history.predictors.length > 0 ? bvar.tightness.cross : null },
        discounted_months: discountedMonths(outcome),
      },
    }),
  };
}

/** Combines simple forecasts with weights that depend on the history's features (Montero-Manso et al. 2020). */
export const ensembleModel = {
  name: "Ensemble",
  usesPredictors: true,
  cost: "light",
  alwaysGivesIntervals: true,
  monthsNeeded: () => MONTHS_NEEDED,
  acceptsShortHistory: true,
  monthsNeededToBacktest: 37,
  fit: (history: History) => fitEnsemble(history, WEIGHT_RULES, CALIBRATION),
} satisfies Model;
