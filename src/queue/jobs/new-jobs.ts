import type { InputItem } from "../../input/split/index.ts";
import { describePayload, type RequestLabel } from "../../pipeline/describe.ts";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import type { DatasetPinner } from "../datasets.ts";
import { FORMAT_VERSION } from "../format.ts";
import { type Delivery, type Envelope, jobName } from "./job-data.ts";
import { PRIORITY_LUA, priorityOf } from "./priorities.ts";

export interface Placement {
  batchId?: string;
  batchSize: number;
  deliver: Delivery;
  urgent: boolean;
  pin: DatasetPinner;
}

export interface NewJob {
  label: RequestLabel;
  /** The script arguments that `addJobs` in ADD_JOBS_LUA reads. */
  fields: [id: string, name: string, data: string, label: string, priority: number];
}

export async function prepareJob(id: string, item: InputItem, placement: Placement): Promise<NewJob> {
  const label = describePayload(item.payload);
  const calc: Envelope = {
    format: FORMAT_VERSION,
    job: id,
    batch: placement.batchId,
    deliver: placement.deliver,
    heavy: label.heavy || undefined,
    dataset: label.dataset === null ? undefined : await placement.pin(label.dataset),
    refusal: item.refusal,
  };
  const priority = priorityOf(placement.batchSize, label.heavy, placement.urgent);
  const data = JSON.stringify({ payload: item.payload, calc });
  return { label, fields: [id, jobName(label), data, JSON.stringify(label), priority] };
}

export const ADD_JOBS_LUA = `${BULLMQ_LUA}${PRIORITY_LUA}
local function addJob(id, name, data, label, priority, urgent)
  -- Matched as text, since cjson refuses some strings that JSON.stringify writes.
  local heavy = string.find(label, '"heavy":true', 1, true)
  storeJob(jobs, id, name, data, "label", label, "heavy", heavy and 1 or 0)
  makeWaiting(jobs, id, grantedPriority(priority, urgent), urgent and priority == 0)
end

-- Adds the jobs whose fields fill ARGV from "first" on, and gives their count.
local function addJobs(first, urgent)
  for i = first, #ARGV, 5 do
    addJob(ARGV[i], ARGV[i + 1], ARGV[i + 2], ARGV[i + 3], tonumber(ARGV[i + 4]), urgent)
  end
  return (#ARGV - first + 1) / 5
end
`;
