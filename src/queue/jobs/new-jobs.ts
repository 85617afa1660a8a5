import type { InputItem } from "../../input/split/index.ts";
import { describePayload, type RequestLabel } from "../../pipeline/describe.ts";
import type { DatasetPinner } from "../datasets.ts";
import { FORMAT_VERSION } from "../format.ts";
import { readLua } from "../script.ts";
import { type Delivery, type Envelope, jobName } from "./job-data.ts";
import { PRIORITY_LUA, priorityOf } from "./priorities.ts";

/** What the jobs of one submission share. */
export interface Submission {
  batchId?: string;
  batchSize: number;
  deliver: Delivery;
  urgent: boolean;
  pin: DatasetPinner;
}

export interface NewJob {
  label: RequestLabel;
  /** The script arguments that `addJobs` in add-jobs.lua reads. */
  fields: [id: string, name: string, data: string, label: string, priority: number];
}

export async function prepareJob(id: string, item: InputItem, submission: Submission): Promise<NewJob> {
  const label = describePayload(item.payload);
  const calc: Envelope = {
    format: FORMAT_VERSION,
    job: id,
    batch: submission.batchId,
    deliver: submission.deliver,
    heavy: label.heavy || undefined,
    dataset: label.dataset === null ? undefined : await submission.pin(label.dataset),
    refusal: item.refusal,
  };
  const priority = priorityOf(submission.batchSize, label.heavy, submission.urgent);
  const data = JSON.stringify({ payload: item.payload, calc });
  return { label, fields: [id, jobName(label), data, JSON.stringify(label), priority] };
}

/** For a script that includes BULLMQ_LUA before it. */
export const ADD_JOBS_LUA = PRIORITY_LUA + readLua("./add-jobs.lua", import.meta.url);
