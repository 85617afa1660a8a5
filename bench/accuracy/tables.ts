import { monthCounter } from "../../src/input/months.ts";
import { SCORED_MONTHS } from "./cases.ts";
import type { FileCase } from "./datasets.ts";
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

export const TOP_SCORED = "Top score";
const COMPARISONS = [
  ["Ensemble", TOP_SCORED],
  ["Ensemble", "ETS"],
  ["Ensemble", "Auto-ARIMA"],
  ["Ensemble", "VAR"],
  ["BVAR", "VAR"],
  ["BVAR", "ETS"],
];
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
  const [from, until] = [monthCounter(2020, 1), monthCounter(2021, 1)];
  const files = [...new Set(trials.map(({ file }) => file))];
  return [
    where("All", () => true),
    where("Base date before 2020", ({ baseDate }) => baseDate < from),
    where("… with 2020 in the forecast", ({ baseDate }) => baseDate < from && baseDate + SCORED_MONTHS >= from),
    where("Base date in 2020", ({ baseDate }) => baseDate >= from && baseDate < until),
    where("Base date after 2020", ({ baseDate }) => baseDate >= until),
    ...(files.length > 1 ? files.map((name) => where(name, ({ file }) => file === name)) : []),
    ...SPANS.map((span) => where(`Months ${span.join("-")}`, ({ future }) => future.length >= span[1], span)),
  ].filter((slice) => slice.trials.length > 0);
}

export function markdown(header: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const lines = [header, header.map(() => "---"), ...rows];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** A model's error over a rival's, for each case that both answered. */
function errorRatios({ trials, span }: Slice, model: string, rival: string): number[] {
  return trials.flatMap((trial) => {
    const [own, other] = [trial.answers[model], trial.answers[rival]];
    return own && other ? [scaledError(trial, own.forecast, span) / scaledError(trial, other.forecast, span)] : [];
  });
}

export const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** Each cell is the geometric mean of the ratio of errors, and the share of cases won. */
export function errorTable(trials: readonly Trial[]): string {
  const pairs = COMPARISONS.filter((pair) => pair.every((model) => trials.some(({ answers }) => answers[model])));
  const cell = (ratios: number[]): string =>
    ratios.length === 0
      ? "-"
      : `${Math.exp(mean(ratios.map(Math.log))).toFixed(2)} (${percent(mean(ratios.map((ratio) => Number(ratio < 1))))})`;
  return markdown(
    ["Cases", "Count", ...pairs.map((pair) => pair.join(" / "))],
    slices(trials).map((slice) => [
      slice.label,
      slice.trials.length,
      ...pairs.map(([model, rival]) => cell(errorRatios(slice, model, rival))),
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
      percent(mean(answered.map(({ trial, answer }) => coverage(trial, answer.bands, level, span))));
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
