import type { Dataset } from "../../datasets/dataset.ts";
import { RequestError } from "../../input/errors.ts";
import type { Fields } from "../../input/json.ts";
import { quote } from "../../input/wording.ts";
import type { Model } from "../../models/model.ts";
import type { RequestSettings } from "../request.ts";
import type { Warning } from "../result.ts";
import type { RawSeries } from "./series.ts";
import { readModel, readPredictorNames, readSettings } from "./settings.ts";
import { datasetSource, inlineSource, type SeriesSource } from "./sources.ts";

/** Gives the dataset of that name, or for `null` the one that serves requests with neither a name nor series. */
export type DatasetLookup = (name: string | null) => Dataset | undefined;

export interface DecodedRequest {
  readonly model: Model;
  readonly settings: RequestSettings;
  readonly baseDate: number;
  readonly outcome: RawSeries;
  /** Empty for a model without predictors. */
  readonly predictors: readonly RawSeries[];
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

/** Stage 1: validates a request's fields and finds its series. */
export function decode(fields: Fields, warnings: Warning[], lookup?: DatasetLookup): DecodedRequest {
  const model = readModel(fields);
  const settings = readSettings(fields);
  const names = model.usesPredictors ? readPredictorNames(fields) : [];
  const source = chooseSource(fields, settings.dataset, names.length, lookup);
  const baseDate = settings.base_date ?? source.defaultBaseDate(settings.outcome);
  const outcome = source.outcome(settings.outcome, baseDate);

  const predictors: RawSeries[] = [];
  names.forEach((name, index) => {
    if (name === outcome.name) {
      warnings.push({
        code: "predictor_dropped",
        message: `Predictor ${quote(name)} was dropped: it is the outcome itself.`,
      });
    } else if (names.indexOf(name) < index) {
      warnings.push({
        code: "predictor_dropped",
        message: `Predictor ${quote(name)} is listed twice. The repeat was dropped.`,
      });
    } else predictors.push(source.predictor(name, baseDate));
  });
  return { model, settings, baseDate, outcome, predictors };
}
