import { monthCounter } from "../../src/input/months.ts";
import { SCORED_MONTHS } from "./cases.ts";
import type { FileCase } from "./datasets.ts";
import { byFile, markdown, percent, ratioCell } from "./markdown.ts";
import type { Answer } from "./run.ts";
import { coverage, isAbsurd, mean, SCORED_SPAN, type Span, scaledError } from "./scores.ts";

/** A case with each model's answer. A model whose request failed has none. */
export interface Trial extends FileCase {
  readonly answers: Readonly<Record<string, Answer | undefined>>;
}

/** One row of a table: the cases that it covers, and their months ahead. */
interface Slice {
  readonly label: string;
  readonly trials: readonly Trial[];
  readonly span: Span;
}

/** Whichever model had the highest `final_score` in a case. */
export const TOP_SCORED = "Top score";
const REFERENCE = "Ensemble";
const SPANS: Span[] = [
  [1, 3],
  [4, 12],
  [13, 24],
  [25, 60],
  [61, 120],
];

function slices(trials: readonly Trial[]): Slice[] {
  const where = (label: string, keep: (trial: Trial) => boolean, span = SCORED_SPAN): Slice => ({
    label,
    trials: trials.filter(keep),
    span,
  });
  const pandemic = monthCounter(2020, 4);
  return [
    ...byFile(trials).map(([label, ofFile]) => ({ label, trials: ofFile, span: SCORED_SPAN })),
    where("Just before April 2020", ({ baseDate }) => baseDate < pandemic && baseDate + SCORED_MONTHS >= pandemic),
    where("Since April 2020", ({ baseDate }) => baseDate >= pandemic),
    ...SPANS.map((span) => where(`Months ${span.join("-")}`, ({ future }) => future.length >= span[1], span)),
  ].filter((slice) => slice.trials.length > 0);
}

/** A model's error over a rival's, for each case that both answered. */
function errorRatios({ trials, span }: Slice, model: string, rival: string): number[] {
  return trials.flatMap((trial) => {
    const [own, other] = [trial.answers[model], trial.answers[rival]];
    return own && other ? [scaledError(trial, own.forecast, span) / scaledError(trial, other.forecast, span)] : [];
  });
}

export function errorTable(trials: readonly Trial[], models: readonly string[]): string {
  const rivals = [...models.filter((model) => model !== REFERENCE), TOP_SCORED];
  return markdown(
    ["Cases", "Count", ...rivals],
    slices(trials).map((slice) => [
      slice.label,
      slice.trials.length,
      ...rivals.map((rival) => ratioCell(errorRatios(slice, rival, REFERENCE))),
    ]),
  );
}

/** Each cell is the share of months inside the 80% band, and inside the 95% band. */
export function coverageTable(trials: readonly Trial[], models: readonly string[]): string {
  const cell = ({ trials: covered, span }: Slice, model: string): string => {
    const answered = covered.flatMap((trial) =>
      trial.answers[model] ? [{ trial, answer: trial.answers[model] }] : [],
    );
    const share = (level: 80 | 95): string =>
      percent(mean(answered.map(({ trial, answer }) => coverage(trial, answer.bands(), level, span))));
    return answered.length === 0 ? "-" : `${share(80)}, ${share(95)}`;
  };
  return markdown(
    ["Cases", ...models],
    slices(trials).map((slice) => [slice.label, ...models.map((model) => cell(slice, model))]),
  );
}

export function faultTable(trials: readonly Trial[], models: readonly string[]): string {
  const row = (label: string, isFault: (trial: Trial, answer: Answer | undefined) => boolean): (string | number)[] => [
    label,
    ...models.map((model) => trials.filter((trial) => isFault(trial, trial.answers[model])).length),
  ];
  return markdown(
    ["Cases", ...models],
    [
      row(
        "Negative, or above ten times the record",
        (trial, answer) => answer !== undefined && isAbsurd(trial, answer),
      ),
      row("Failed", (_, answer) => answer === undefined),
    ],
  );
}
