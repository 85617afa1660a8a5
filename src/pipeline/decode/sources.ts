import type { Dataset, DatasetSeries } from "../../datasets/dataset.ts";
import { findSeries } from "../../datasets/lookup.ts";
import { RequestError } from "../../input/errors.ts";
import { type Fields, isFields } from "../../input/json.ts";
import { LIMITS } from "../../input/limits.ts";
import { MONTH_FORMS } from "../../input/months.ts";
import { quote } from "../../input/wording.ts";
import { zeros } from "../../numerics/zeros.ts";
import type { Decimals } from "../request.ts";
import { toStructure } from "./coerce.ts";
import { type RawSeries, readSeries } from "./series.ts";

/** Where a request's series come from. */
export interface SeriesSource {
  /** The `decimals` of a request that gives none, in the standard format. */
  readonly defaultDecimals: Decimals;
  /** Equal for two names of one series, such as its code and its title. */
  identify(name: string): unknown;
  /** The base date of a request that gives none. */
  defaultBaseDate(outcome: string): number;
  outcome(name: string, baseDate: number): RawSeries;
  predictor(name: string, baseDate: number): RawSeries;
}

function predictorEntry(map: unknown, field: string, name: string, isOnlyPredictor: boolean): unknown {
  if (isOnlyPredictor && Array.isArray(map) && map.length > 0) return map;
  if (isFields(map)) {
    const key = Object.hasOwn(map, name) ? name : Object.keys(map).find((other) => other.trim() === name.trim());
    if (key !== undefined) return map[key];
  }
  throw new RequestError(
    "invalid_request",
    `Predictor ${quote(name)} has no data in ${field}, which must map each name to an array. Add its series, or take it out of predictors.`,
  );
}

/** A map that an earlier JSON Output step wrote comes as a block of rows, which together hold the series. */
function readMap(content: unknown): unknown {
  const map = toStructure(content);
  const block = isFields(map) && Object.keys(map).length === 1 ? Object.values(map)[0] : map;
  if (!Array.isArray(block) || block.length === 0 || !block.every(isFields)) return map;
  const entries = block.flatMap(Object.entries);
  const merged = Object.fromEntries(entries);
  return Object.keys(merged).length === entries.length ? merged : map;
}

/** The series that the request carries. */
export function inlineSource(fields: Fields, predictorCount: number): SeriesSource {
  const values = predictorCount > 0 ? readMap(fields.predictor_values) : undefined;
  const months = predictorCount > 0 ? readMap(fields.predictor_monthCounters) : undefined;
  return {
    defaultDecimals: 0,
    identify: (name) => name,
    defaultBaseDate() {
      throw new RequestError(
        "invalid_request",
        `base_date is missing. Send the last month of history to use: ${MONTH_FORMS}.`,
      );
    },
    outcome: (name, baseDate) =>
      readSeries(
        name,
        { content: fields.employment, field: () => `employment (outcome ${quote(name)})` },
        { content: fields.empl_monthCounter, field: () => "empl_monthCounter" },
        baseDate,
      ),
    predictor(name, baseDate) {
      const column = (map: unknown, field: string) => ({
        content: predictorEntry(map, field, name, predictorCount === 1),
        field: () => `${field}[${quote(name)}]`,
      });
      return readSeries(name, column(values, "predictor_values"), column(months, "predictor_monthCounters"), baseDate);
    },
  };
}

/** A dataset's series up to `baseDate`, without the missing months at either end. */
export function readDatasetSeries(name: string, { firstMonth, values }: DatasetSeries, baseDate: number): RawSeries {
  const start = values.findIndex((value) => value !== null);
  let end = Math.min(values.length, baseDate - firstMonth + 1);
  while (end > 0 && values[end - 1] === null) end--;
  const length = start < 0 ? 0 : Math.max(0, end - start);
  if (length > LIMITS.months) {
    throw new RequestError(
      "too_large",
      `Series ${quote(name)} has ${length} months, and the limit is ${LIMITS.months}. Upload the latest months only.`,
    );
  }
  const placed = zeros(length);
  for (let t = 0; t < length; t++) placed[t] = values[start + t] ?? Number.NaN;
  return { name, firstMonth: start < 0 ? Number.POSITIVE_INFINITY : firstMonth + start, values: placed };
}

export function datasetSource(dataset: Dataset): SeriesSource {
  const read = (name: string, baseDate: number): RawSeries =>
    readDatasetSeries(name, findSeries(dataset, name), baseDate);
  return {
    defaultDecimals: "auto",
    identify: (name) => findSeries(dataset, name),
    defaultBaseDate(outcome) {
      const { firstMonth, values } = findSeries(dataset, outcome);
      return firstMonth + values.findLastIndex((value) => value !== null);
    },
    outcome: read,
    predictor: read,
  };
}
