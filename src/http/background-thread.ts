import type { Dataset } from "../datasets/dataset.ts";
import { type DatasetFile, type DatasetOptions, readDataset } from "../datasets/read.ts";
import { RequestError, type RequestErrorCode } from "../input/errors.ts";
import { planSearch, type SearchPlan, type SearchRequest } from "../search/index.ts";

/** The API's work that can take seconds. On the main thread it would hold up requests and the renewal of locks. */
const TASKS = {
  readDataset: (bytes: Uint8Array, options: DatasetOptions): DatasetFile => readDataset(bytes, options),
  planSearch: (request: SearchRequest, dataset: Dataset): SearchPlan => planSearch(request, dataset),
};
export type BackgroundTasks = typeof TASKS;

export type BackgroundReply<Value> = { value: Value } | { code: RequestErrorCode; message: string };

/** A refusal is returned, since an error loses its class on the way out of a thread. */
export default function run({
  name,
  args,
}: {
  name: keyof BackgroundTasks;
  args: [never, never];
}): BackgroundReply<unknown> {
  try {
    return { value: TASKS[name](...args) };
  } catch (error) {
    if (error instanceof RequestError) return { code: error.code, message: error.message };
    throw error;
  }
}
