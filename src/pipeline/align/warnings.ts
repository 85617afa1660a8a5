import { describeMonth } from "../../input/months.ts";
import { describeRange, listSome, type MonthRange, plural, quote } from "../../input/wording.ts";
import type { Warning } from "../result.ts";
import { type CleanSeries, LONGEST_GAP } from "./gaps.ts";
import type { Redundancy } from "./redundancy.ts";
import { looksSuppressed, unexpectedZeros } from "./zeros.ts";

export function describeCut(gap: MonthRange): string {
  return gap.to - gap.from >= LONGEST_GAP
    ? `has no values for ${describeRange(gap)}, too long a hole to fill`
    : `lacks more than a tenth of its months, too many to fill, if it starts before ${describeMonth(gap.to + 1)}`;
}

function suspiciousZeros({ values, firstMonth }: CleanSeries): MonthRange[] {
  return unexpectedZeros(values)
    .filter(looksSuppressed)
    .map(({ from, to }) => ({ from: firstMonth + from, to: firstMonth + to }));
}

/** Warns of what was filled, cut or looks wrong in the series, as far as it touches the months in use. */
export function warnOfSeries(
  series: readonly CleanSeries[],
  firstMonth: number,
  baseDate: number,
  warnings: Warning[],
): void {
  const sharedAsSent = Math.max(...series.map((one) => one.cut?.sentFrom ?? one.firstMonth));
  const inUse = (ranges: readonly MonthRange[]): string =>
    listSome(ranges.filter(({ to }) => to >= firstMonth).map(describeRange));

  series.forEach((one, index) => {
    const warn = (code: Warning["code"], text: string): void => {
      warnings.push({ code, message: `${index === 0 ? "Outcome" : "Predictor"} ${quote(one.name)} ${text}` });
    };
    if (one.cut && one.firstMonth > sharedAsSent) {
      warn("history_cut", `${describeCut(one.cut.gap)}. The history starts at ${describeMonth(firstMonth)}.`);
    }
    const filled = inUse(one.filled);
    if (filled)
      warn("gap_filled", `has no value for ${filled}. It was filled from the months around it and the season.`);
    const zeros = inUse(suspiciousZeros(one));
    if (zeros) {
      warn(
        "suspicious_zero",
        `is 0 among large values at ${zeros}, and was used as given, though BVAR and Ensemble discount it. If the figure was suppressed, send null.`,
      );
    }
    if (one.lastMonth < baseDate) {
      warn(
        "predictor_lags",
        `ends at ${describeMonth(one.lastMonth)}, ${plural(baseDate - one.lastMonth, "month")} before base_date ${describeMonth(baseDate)}. The model predicted the rest of it.`,
      );
    }
  });
}

export function droppedWarning({ predictor, reason, months }: Redundancy, firstMonth: number): Warning {
  const fit = describeRange({ from: firstMonth, to: firstMonth + months - 1 });
  const cause =
    reason === "flat"
      ? "it is constant, or changes by the same amount every year"
      : "its 12-month changes are a linear combination of those of the outcome, earlier predictors or their own lags, as with a total beside its parts";
  return {
    code: "predictor_dropped",
    message: `Predictor ${quote(predictor.name)} was dropped from all fits: over ${fit} ${cause}.`,
  };
}
