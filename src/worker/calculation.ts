import type { Job } from "bullmq";
import type { ErrorCode } from "../input/errors.ts";
import { describePayload } from "../pipeline/describe.ts";
import { pinDataset } from "../queue/datasets.ts";
import { assertReadable } from "../queue/format.ts";
import type { DatasetPin, Envelope, JobData } from "../queue/jobs/job-data.ts";
import { failedJobResult, type JobResult } from "../queue/jobs/job-result.ts";
import type { Store } from "../queue/store.ts";
import type { HeavyGate } from "./heavy-gate.ts";
import type { WorkerContext } from "./options.ts";
import type { CalculationReply, CalculationTask } from "./tasks.ts";

export interface Calculated {
  jobResult: JobResult;
  dataset?: DatasetPin;
}

export function failJob(store: Store, job: Job<JobData>, code: ErrorCode, message: string): Calculated {
  return { jobResult: failedJobResult(code, message, describePayload(job.data?.payload), store.outputFormat) };
}

/** For a job that BullMQ, and not the calculation, has failed. */
export function failedByQueue(store: Store, job: Job<JobData>, reason: string): Calculated {
  const code = job.stalledCounter > 0 ? "stalled" : "internal";
  return failJob(store, job, code, `The queue failed the job: ${reason}. Retry it.`);
}

/** As text, since an object nested deeply enough cannot be copied to a thread. */
function portable(payload: unknown): string | undefined {
  try {
    return typeof payload === "string" ? payload : JSON.stringify(payload);
  } catch {
    return undefined;
  }
}

function stageReporter(job: Job<JobData>): (stage: string) => void {
  let reported: string | undefined;
  return (stage) => {
    if (stage === reported) return;
    reported = stage;
    // Progress is only for the dashboard, and must not fail the job.
    job.updateProgress({ stage }).catch(() => {});
  };
}

/** Calculates a job on the right pool, with its dataset. Throws only for a fault that may pass. */
export async function calculateJob(
  { store, light, heavy, datasets }: WorkerContext,
  gate: HeavyGate,
  job: Job<JobData>,
  envelope: Envelope | undefined,
): Promise<Calculated> {
  assertReadable(envelope?.format, `Job ${job.id}`);
  if (envelope?.refusal) return failJob(store, job, envelope.refusal.code, envelope.refusal.message);
  if (job.data?.payload === undefined || job.data.payload === null) {
    return failJob(store, job, "invalid_request", 'The job has no payload. Give it the data { "payload": <request> }.');
  }
  const payload = portable(job.data.payload);
  if (payload === undefined) return failJob(store, job, "too_large", "The request is nested too deeply.");

  let pin = envelope?.dataset;
  const task: CalculationTask = {
    payload,
    outputFormat: store.outputFormat,
    mayBeHeavy: envelope?.heavy ?? false,
    dataset: pin && (await datasets(pin)),
  };
  const run = (): Promise<CalculationReply> =>
    task.mayBeHeavy
      ? gate.withThread(() => heavy.run("calculation", task, stageReporter(job)))
      : light.calculate(task, stageReporter(job));

  // Another producer's job says nothing of its request, so the first try finds out what it needs.
  let reply = await run();
  while ("deferred" in reply) {
    const { dataset } = reply.deferred;
    task.mayBeHeavy = reply.deferred.heavy;
    if (dataset !== null && task.dataset === undefined) {
      pin = await pinDataset(store, dataset, job.timestamp);
      task.dataset = pin ? await datasets(pin) : null;
    }
    reply = await run();
  }
  return { jobResult: reply.jobResult, dataset: pin };
}
