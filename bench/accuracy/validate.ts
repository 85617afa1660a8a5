// Measures Ensemble in places and years that its constants never saw, by fitting them again without each:
//
//   npx tsx bench/accuracy/validate.ts FILE...
import { Command } from "commander";
import { gatherEvidence } from "../../src/models/ensemble/evidence.ts";
import { fitEnsemble } from "../../src/models/ensemble/index.ts";
import { WEIGHT_RULES } from "../../src/models/ensemble/rules.ts";
import type { WeightRules } from "../../src/models/ensemble/weights.ts";
import { etsModel } from "../../src/models/ets/index.ts";
import type { Calibration } from "../../src/models/robust/bands.ts";
import { CALIBRATION } from "../../src/models/robust/calibration.ts";
import { fitMultiples, measureErrors } from "./band-fit.ts";
import { SCORED_MONTHS } from "./cases.ts";
import { type FitOptions, positiveInteger, runOnFiles, withFitOptions } from "./command.ts";
import { drawFromFiles, type FileCase } from "./datasets.ts";
import { drawFittingCases, toExample } from "./examples.ts";
import { byFile, markdown, percent, ratioCell } from "./markdown.ts";
import { coverage, mean, SCORED_SPAN, scaledError } from "./scores.ts";
import { isClearOf, periodOf } from "./split.ts";
import { fitWeightRules } from "./weight-fit.ts";

type Constants = readonly [WeightRules, Calibration];

interface Score {
  readonly error: number;
  readonly inside80: number;
  readonly inside95: number;
}

function score(testCase: FileCase, constants: Constants): Score {
  const fitted = fitEnsemble(testCase.history, ...constants);
  const bands = fitted.bands(SCORED_MONTHS);
  return {
    error: scaledError(testCase, fitted.predict(SCORED_MONTHS), SCORED_SPAN),
    inside80: coverage(testCase, bands, 80, SCORED_SPAN),
    inside95: coverage(testCase, bands, 95, SCORED_SPAN),
  };
}

/** Gives the weights and the bands' multiples fitted without a fold and, if one is given, a period. Each is fitted once. */
function createFitter(cases: readonly FileCase[]): (fold: number, period?: number) => Constants {
  const examples = cases.map(toExample);
  const forBands = cases
    .filter((_, i) => i % 6 === 0)
    .map((each) => ({ ...each, evidence: gatherEvidence(each.history) }));
  const fitWithout = (fold: number, period?: number): Constants => {
    const isKept = (each: FileCase): boolean =>
      each.fold !== fold && (period === undefined || isClearOf(period, each.baseDate));
    const kept = forBands.filter(isKept);
    if (kept.length === 0) throw new Error("No case is left to fit to. Use more series, and longer ones.");
    const rules = fitWeightRules(examples.filter((_, i) => isKept(cases[i])));
    const errors = kept.map(({ evidence, future }) =>
      measureErrors(evidence, future.subarray(0, SCORED_MONTHS), rules),
    );
    return [rules, { ...CALIBRATION, multiples: fitMultiples(errors, CALIBRATION.spread) }];
  };
  const fitted = new Map<string, Constants>();
  return (fold, period) => {
    const constants = fitted.get(`${fold} ${period}`) ?? fitWithout(fold, period);
    fitted.set(`${fold} ${period}`, constants);
    return constants;
  };
}

function validate(files: readonly string[], options: FitOptions & { cases: number }): void {
  const without = createFitter(drawFittingCases(files, options));
  const trials = drawFromFiles(files, { count: options.cases, seed: 3 }).map((testCase) => {
    const { file, fold, baseDate, history } = testCase;
    const ets = etsModel.fit({ ...history, predictors: [] });
    const all: Constants[] = [[WEIGHT_RULES, CALIBRATION], without(fold), without(fold, periodOf(baseDate))];
    return {
      file,
      etsError: scaledError(testCase, ets.predict(SCORED_MONTHS), SCORED_SPAN),
      scores: all.map((constants) => score(testCase, constants)),
    };
  });
  const fits = ["As shipped", "Places set aside", "Places and years set aside"];
  const table = (cell: (group: typeof trials, fit: number) => string): string =>
    markdown(
      ["Data", "Cases", ...fits],
      byFile(trials).map(([label, group]) => [label, group.length, ...fits.map((_, fit) => cell(group, fit))]),
    );
  const errors = table((group, fit) => ratioCell(group.map(({ scores, etsError }) => scores[fit].error / etsError)));
  const inside = table((group, fit) =>
    (["inside80", "inside95"] as const)
      .map((band) => percent(mean(group.map(({ scores }) => scores[fit][band]))))
      .join(", "),
  );
  console.log(`Ensemble's error over that of ETS, and the share of cases won\n\n${errors}\n`);
  console.log(`Months inside the 80% band, and the 95% band\n\n${inside}`);
}

const command = withFitOptions(new Command("bench/accuracy/validate.ts"));
runOnFiles(
  command.option("--cases <count>", "cases to score, shared equally among the files", positiveInteger, 4000),
  validate,
);
