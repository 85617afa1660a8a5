import { RequestError } from "../../input/errors.ts";
import { describeMonth } from "../../input/months.ts";
import { plural, quote } from "../../input/wording.ts";
import type { RawSeries } from "../decode/series.ts";
import { applyEvents, type EventLog } from "../events/apply.ts";
import { type CleanSeries, closeGaps } from "./gaps.ts";

const LONGEST_PUBLICATION_LAG = 12;
const FREQUENCIES: Readonly<Record<number, string>> = { 3: "quarterly", 6: "half-yearly", 12: "yearly" };
/** The latest values whose spacing tells a series' frequency, and the fewest that can. */
const SPACED_VALUES = { most: 12, fewest: 4 };

type Role = "Outcome" | "Predictor";

/** Without this, a quarterly series would be reported as a monthly one with too many gaps. */
function checkMonthly({ name, values }: RawSeries, role: Role): void {
  const last = values.length - 1;
  if (last < 1 || !Number.isNaN(values[last - 1])) return;
  const known = [...values.keys()].filter((t) => !Number.isNaN(values[t])).slice(-SPACED_VALUES.most);
  if (known.length < SPACED_VALUES.fewest) return;
  const spacing = [12, 6, 3].find((months) => known.every((t) => (last - t) % months === 0));
  if (!spacing) return;
  throw new RequestError(
    "invalid_request",
    `${role} ${quote(name)} is ${FREQUENCIES[spacing]}: it has one value every ${spacing} months. The models need monthly data. Send a value for every month${role === "Predictor" ? ", or take it out of predictors" : ""}.`,
  );
}

function checkEnd({ name, firstMonth, values }: RawSeries, role: Role, baseDate: number): void {
  const lastMonth = firstMonth + values.length - 1;
  const allowedLag = role === "Outcome" ? 0 : LONGEST_PUBLICATION_LAG;
  if (values.length > 0 && baseDate - lastMonth <= allowedLag) return;

  const base = `base_date ${describeMonth(baseDate)}`;
  let cause = `ends at ${describeMonth(lastMonth)}, ${plural(baseDate - lastMonth, "month")} before ${base}`;
  if (!Number.isFinite(firstMonth)) cause = "has no data";
  else if (values.length === 0) cause = `has no data up to ${base}: it starts at ${describeMonth(firstMonth)}`;
  const lagRule = values.length > 0 ? `A predictor may be at most ${allowedLag} months behind. ` : "";
  const cure =
    role === "Outcome"
      ? "Values after base_date are not used. Send employment up to base_date, or set base_date to a month that it has."
      : `${lagRule}Send its values, or take it out of predictors.`;
  throw new RequestError("invalid_request", `${role} ${quote(name)} ${cause}. ${cure}`);
}

function clean(
  series: RawSeries,
  role: Role,
  baseDate: number,
  log: EventLog = { applied: [], warnings: [] },
): CleanSeries {
  checkMonthly(series, role);
  checkEnd(series, role, baseDate);
  return closeGaps(applyEvents(series, log));
}

/** Checks the outcome, applies its events and fills its gaps. */
export function cleanOutcome(series: RawSeries, baseDate: number, log?: EventLog): CleanSeries {
  const outcome = clean(series, "Outcome", baseDate, log);
  for (let t = 0; t < outcome.values.length; t++) {
    if (Math.abs(outcome.values[t]) <= 2 ** 53) continue;
    throw new RequestError(
      "diverged",
      `Outcome ${quote(outcome.name)} is beyond 2^53 at ${describeMonth(outcome.firstMonth + t)}, too large to forecast in whole numbers. Send it in larger units.`,
    );
  }
  return outcome;
}

export function cleanPredictor(series: RawSeries, baseDate: number, log?: EventLog): CleanSeries {
  return clean(series, "Predictor", baseDate, log);
}
