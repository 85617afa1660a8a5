import { isDeepStrictEqual } from "node:util";
import { RequestError } from "../../input/errors.ts";
import { isFields } from "../../input/json.ts";
import { describePayload } from "../../pipeline/describe.ts";
import { BATCH_LUA } from "../batches/lua.ts";
import { pinDataset } from "../datasets.ts";
import { StoreError } from "../errors.ts";
import { defineScript, readLua } from "../script.ts";
import type { Store } from "../store.ts";
import { JOB_ENDING_LUA } from "./ending.ts";
import { findEnvelope } from "./envelope.ts";
import { type CalcJob, type Envelope, jobName } from "./job-data.ts";

const edit = defineScript<"edited" | "active" | "completed" | null>(
  "edit-job",
  JOB_ENDING_LUA + BATCH_LUA + readLua("./edit.lua", import.meta.url),
);

const REFUSALS = {
  active: "The job is running. Edit it if it fails, or duplicate it and edit the copy.",
  completed: "The job has completed, and its result stands. Duplicate it and edit the copy.",
};

/**
 * Gives a job that has not run, or has failed, another request. The job stays in its batch. It keeps its version of
 * the dataset, unless the request names another dataset: then it takes the newest version of that.
 */
export async function editJob(store: Store, job: CalcJob, data: unknown): Promise<void> {
  if (!isFields(data) || data.payload === undefined || data.payload === null) {
    throw new RequestError("invalid_request", 'A job\'s data must be { "payload": <request> }.');
  }
  if (data.calc !== undefined && !isDeepStrictEqual(data.calc, job.data?.calc)) {
    throw new RequestError(
      "invalid_request",
      'The service keeps the job\'s batch and dataset in "calc". Edit only "payload".',
    );
  }
  const label = describePayload(data.payload);
  const former = await findEnvelope(store, job);
  let calc: Envelope | undefined;
  if (former) {
    const keepsDataset = former.dataset?.name === label.dataset;
    const dataset = keepsDataset ? former.dataset : await (label.dataset && pinDataset(store, label.dataset));
    // A refusal is about the text that was submitted, so it holds until that text changes.
    const refusal = data.payload === job.data.payload ? former.refusal : undefined;
    calc = { ...former, heavy: label.heavy || undefined, dataset: dataset || undefined, refusal };
  }
  const json = JSON.stringify({ ...data, calc });
  const fields = [jobName(label), json, JSON.stringify(label), Number(label.heavy)];
  const answer = await edit(store, String(job.id), former?.batch ?? "", ...fields);
  if (!answer) throw new StoreError("not_found", `There is no job ${JSON.stringify(job.id)}.`);
  if (answer !== "edited") throw new StoreError("conflict", REFUSALS[answer]);
}
