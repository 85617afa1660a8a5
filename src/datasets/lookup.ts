import { RequestError } from "../input/errors.ts";
import { listSome, quote } from "../input/wording.ts";
import type { Dataset, DatasetSeries } from "./dataset.ts";

export function findSeries(dataset: Dataset, name: string): DatasetSeries {
  const series = dataset.get(name) ?? dataset.get(name.trim());
  if (series) return series;
  const names = [...dataset.keys()];
  const wanted = name.trim().toLowerCase();
  const similar = names.filter((other) => other.toLowerCase().includes(wanted) || wanted.includes(other.toLowerCase()));
  const offered = listSome((similar.length > 0 ? similar : names).map((other) => quote(other)));
  throw new RequestError(
    "invalid_request",
    `The dataset has no series ${quote(name)}. Use one of its names, such as ${offered}.`,
  );
}
