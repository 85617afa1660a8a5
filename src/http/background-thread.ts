import type { Dataset } from "../datasets/dataset.ts";
import { AmbiguousFileError, type Question, readDataset } from "../datasets/read.ts";
import { RequestError, type RequestErrorCode } from "../input/errors.ts";
import { planSearch, type SearchPlan, type SearchRequest } from "../search/index.ts";
import { parseForm } from "./form.ts";

/** The API's work that can take seconds. On the main thread it would hold up requests and the renewal of locks. */
const TASKS = {
  parseForm,
  readDataset,
  planSearch: (request: SearchRequest, dataset: Dataset): SearchPlan => planSearch(request, dataset),
};
export type BackgroundTasks = typeof TASKS;

export type BackgroundReply<Value> =
  { value: Value } | { code: RequestErrorCode; message: string; question?: Question };

/** A refusal is returned, since an error loses its class and its fields on the way out of a thread. */
export default async function run({
  name,
  args,
}: {
  name: keyof BackgroundTasks;
  args: unknown[];
}): Promise<BackgroundReply<unknown>> {
  try {
    return { value: await Reflect.apply(TASKS[name], undefined, args) };
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    return {
      code: error.code,
      message: error.message,
      question: error instanceof AmbiguousFileError ? error.question : undefined,
    };
  }
}
