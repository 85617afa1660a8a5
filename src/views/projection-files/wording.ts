import { monthName } from "../../input/months.ts";
import { counterOf } from "../../projection/history.ts";
import type { Adjustment } from "../../projection/inputs.ts";
import type { Flag, LevelError, Projection } from "../../projection/output.ts";

export const TITLE = "Employment projections";

export const TABLE_NOTE = "Jobs are averages of the 12 months up to each date, in the data's unit.";

export const ERRORS_NOTE =
  "Absolute errors as a percentage of the actual jobs, over the first months after the base month. " +
  "The model's own forecast is neither adjusted nor reconciled. Level 0 is each area's top line.";

export function revisionsNote({ previous_base_month }: NonNullable<Projection["revisions"]>): string {
  return (
    `Changes since the previous projection, whose base month was ${monthName(counterOf(previous_base_month))}, ` +
    "largest first. Jobs are averages of the last 12 months that both cover."
  );
}

/** `Level shift` for `level_shift`. */
export const flagName = ({ code }: Flag): string => code[0].toUpperCase() + code.slice(1).replaceAll("_", " ");

export const levelName = ({ level }: LevelError): string => (level === null ? "All levels" : `Level ${level}`);

export const monthOrNothing = (month: string | undefined): string => (month ? monthName(counterOf(month)) : "");

export function describeSuggestion({ type, month, until }: Adjustment): string {
  return `${type} in ${monthOrNothing(month)}${until && until !== month ? ` to ${monthOrNothing(until)}` : ""}`;
}
