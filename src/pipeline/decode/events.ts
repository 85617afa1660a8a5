import { RequestError } from "../../input/errors.ts";
import { isFields } from "../../input/json.ts";
import { LIMITS } from "../../input/limits.ts";
import { describeMonth, MONTH_FORMS } from "../../input/months.ts";
import { describeValue, quote } from "../../input/wording.ts";
import { type DecodedEvent, EVENT_TYPES, eventSchema } from "../events/schema.ts";
import { toKeyword, toMonth, toName, toStructure } from "./coerce.ts";
import { nearestName } from "./misspellings.ts";

const EXAMPLE = '{ "type": "break", "month": "2015-01" }';
/** These are for people, and change nothing. */
const REMARK_FIELD = /^(note|comment|description|reason|id)$/;
const EVENT_FIELDS = Object.keys(eventSchema.shape);

function readEvent(content: unknown, index: number): DecodedEvent {
  const invalid = (problem: string): RequestError =>
    new RequestError("invalid_request", `Entry ${index + 1} of events ${problem}`);
  const malformed = (field: string, value: unknown, expected: string): RequestError =>
    invalid(
      `has ${value === undefined ? `no ${field}` : `${describeValue(value)} as its ${field}`}. Send ${expected}.`,
    );
  const readMonth = (field: string, value: unknown): number => {
    if (typeof value === "number" && Number.isSafeInteger(value)) return value;
    throw malformed(field, value, MONTH_FORMS);
  };

  const entry = toStructure(content);
  if (!isFields(entry)) throw invalid(`is ${describeValue(content)}. Send an object such as ${EXAMPLE}.`);
  // Ignoring another word for `until` or `series` would change the wrong months, or the wrong series.
  for (const field of Object.keys(entry)) {
    if (EVENT_FIELDS.includes(field) || REMARK_FIELD.test(field)) continue;
    const meant = nearestName(field, EVENT_FIELDS);
    const cure = meant ? `Did you mean ${meant}?` : `An event has ${EVENT_FIELDS.join(", ")} and note.`;
    throw invalid(`has the unknown field ${quote(field)}. ${cure}`);
  }

  const keyword = toKeyword(entry.type);
  const type = EVENT_TYPES.find((known) => known === keyword);
  if (!type) throw malformed("type", keyword, '"break" or "outlier"');
  const month = readMonth("month", toMonth(entry.month));
  const until = readMonth("until", toMonth(entry.until) ?? month);
  if (until < month) {
    throw invalid(`ends at ${describeMonth(until)}, before its month ${describeMonth(month)}. Send a later until.`);
  }
  if (type === "break" && until > month) {
    throw invalid(
      "is a break with an until. A break lasts: leave until out, or send an outlier for months that passed.",
    );
  }
  const series = toName(entry.series);
  if (series !== undefined && typeof series !== "string") throw malformed("series", series, "a predictor's name");
  return { type, month, until, series };
}

/** Validates a request's `events`: a list, one event alone, or either as a JSON string. */
export function readEvents(field: unknown): DecodedEvent[] {
  const content = toStructure(field);
  // R writes an empty list as {}.
  if (content === undefined || (isFields(content) && Object.keys(content).length === 0)) return [];
  // PDI's JSON Output step wraps rows as {"data":[...]}.
  const [block, ...others] = isFields(content) ? Object.values(content) : [content];
  const entries: unknown[] = Array.isArray(block) && others.length === 0 ? block : [content];
  if (entries.length > LIMITS.events) {
    throw new RequestError(
      "too_large",
      `events lists ${entries.length} events, and the limit is ${LIMITS.events}. Send fewer.`,
    );
  }
  return Array.from(entries, readEvent);
}
