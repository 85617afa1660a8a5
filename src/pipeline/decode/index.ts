import type { Dataset } from "../../datasets/dataset.ts";
import { RequestError } from "../../input/errors.ts";
import type { Fields } from "../../input/json.ts";
import { listSome, quote } from "../../input/wording.ts";
import type { Model } from "../../models/model.ts";
import { resolveDecimals } from "../decimals.ts";
import type { RequestSettings } from "../request.ts";
import type { OutputFormat, Warning } from "../result.ts";
import { readEvents } from "./events.ts";
import { describeMisspelling, findMisspellings } from "./misspellings.ts";
import type { RawSeries } from "./series.ts";
import { readModel, readPredictorNames, readSettings } from "./settings.ts";
import { datasetSource, inlineSource, type SeriesSource } from "./sources.ts";

/** Gives the dataset of that name, or for `null` the one that serves requests with neither a name nor series. */
export type DatasetLookup = (name: string | null) => Dataset | undefined;

export interface DecodeOptions {
  readonly dataset?: DatasetLookup;
  readonly models?: readonly Model[];
  /** The format for requests that name none. */
  readonly outputFormat?: OutputFormat;
}

/** What is to be forecast, and how. */
export interface ForecastInputs {
  readonly model: Model;
  readonly baseDate: number;
  readonly decimals: number;
  /** False for the legacy format. Nothing may then be assumed, since the caller would not learn of it. */
  readonly showsWarnings?: boolean;
  readonly outcome: RawSeries;
  /** Empty for a model without predictors. */
  readonly predictors: readonly RawSeries[];
}

export interface DecodedRequest extends ForecastInputs {
  readonly settings: RequestSettings;
}

function chooseSource(
  fields: Fields,
  name: string | undefined,
  predictorCount: number,
  lookup?: DatasetLookup,
): SeriesSource {
  const carriesSeries = Boolean(fields.employment || fields.empl_monthCounter);
  if (name === undefined && carriesSeries) return inlineSource(fields, predictorCount);
  const dataset = lookup?.(name ?? null);
  if (dataset) return datasetSource(dataset);
  if (carriesSeries) return inlineSource(fields, predictorCount);
  throw new RequestError(
    "invalid_request",
    name === undefined
      ? "employment and empl_monthCounter are missing. Send the outcome's values and months, or name a dataset."
      : `There is no dataset ${quote(name)}. Upload it first, or give its file to run with --dataset.`,
  );
}

function findPredictors(
  names: readonly string[],
  outcome: string,
  source: SeriesSource,
  baseDate: number,
  warnings: Warning[],
): RawSeries[] {
  const predictors: RawSeries[] = [];
  const seen = [source.identify(outcome)];
  for (const name of names) {
    const identity = source.identify(name);
    const earlier = seen.indexOf(identity);
    if (earlier < 0) {
      seen.push(identity);
      predictors.push(source.predictor(name, baseDate));
    } else {
      const cause =
        earlier === 0 ? "was dropped: it is the outcome itself." : "is listed twice. The repeat was dropped.";
      warnings.push({ code: "predictor_dropped", message: `Predictor ${quote(name)} ${cause}` });
    }
  }
  return predictors;
}

/** Gives each series its events. `series[0]` is the outcome. */
function attachEvents(series: RawSeries[], fields: Fields, source: SeriesSource): RawSeries[] {
  const events = readEvents(fields.events);
  if (events.length === 0) return series;
  const outcome = series[0].name;
  const targets = events.map(({ series: name = outcome }, index) => {
    const target = source.identify(name);
    if (target === source.identify(outcome)) return target;
    // A model without predictors ignores their events as it does their data, so that one request suits all models.
    const listed = readPredictorNames(fields);
    if (listed.some((predictor) => source.identify(predictor) === target)) return target;
    throw new RequestError(
      "invalid_request",
      `Entry ${index + 1} of events names the series ${quote(name)}, which is neither the outcome nor a predictor. Use one of ${listSome([outcome, ...listed].map((known) => quote(known)))}, or leave series out for the outcome.`,
    );
  });
  return series.map((one) => {
    const identity = source.identify(one.name);
    return { ...one, events: events.filter((_, index) => targets[index] === identity) };
  });
}

function readRequest(fields: Fields, warnings: Warning[], options: DecodeOptions): DecodedRequest {
  const model = readModel(fields, options.models);
  const settings = readSettings(fields);
  const names = model.usesPredictors ? readPredictorNames(fields) : [];
  const source = chooseSource(fields, settings.dataset, names.length, options.dataset);
  const baseDate = settings.base_date ?? source.defaultBaseDate(settings.outcome);
  const series = [
    source.outcome(settings.outcome, baseDate),
    ...findPredictors(names, settings.outcome, source, baseDate, warnings),
  ];
  const [outcome, ...predictors] = attachEvents(series, fields, source);
  const isLegacy = (settings.output_format ?? options.outputFormat) === "legacy";
  const decimals = resolveDecimals(settings.decimals ?? (isLegacy ? 0 : source.defaultDecimals), outcome);
  return { model, settings, baseDate, decimals, showsWarnings: !isLegacy, outcome, predictors };
}

/** Stage 1: validates a request's fields and finds its series. */
export function decode(fields: Fields, warnings: Warning[], options: DecodeOptions = {}): DecodedRequest {
  const misspellings = findMisspellings(fields);
  for (const one of misspellings) warnings.push({ code: "unknown_field", message: describeMisspelling(one) });
  try {
    return readRequest(fields, warnings, options);
  } catch (error) {
    // A failure has no warnings, and a misspelt field is the likely cause of a missing one.
    const hints = misspellings.filter(({ meant }) => fields[meant] === undefined).map(describeMisspelling);
    if (!(error instanceof RequestError) || hints.length === 0) throw error;
    throw new RequestError(error.code, [error.message, ...hints].join(" "));
  }
}
