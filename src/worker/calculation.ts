import type { ErrorCode } from "../input/errors.ts";
import { describePayload } from "../pipeline/describe.ts";
import { HandBack } from "../queue/bullmq/worker.ts";
import { pinDataset } from "../queue/datasets.ts";
import { assertReadable } from "../queue/format.ts";
import type { CalcJob, DatasetPin, Envelope } from "../queue/jobs/job-data.ts";
import { failedJobResult, type JobResult, withNote } from "../queue/jobs/job-result.ts";
import { describeOldPin, findNewerVersion } from "../queue/jobs/pins.ts";
import type { Store } from "../queue/store.ts";
import type { HeavyLimiter } from "./heavy-limiter.ts";
import type { WorkerContext } from "./options.ts";
import type { CalculationTask } from "./tasks.ts";

export interface Calculated {
  jobResult: JobResult;
  dataset?: DatasetPin;
}

export function failJob(store: Store, job: CalcJob, code: ErrorCode, message: string): Calculated {
  return { jobResult: failedJobResult(code, message, describePayload(job.data?.payload), store.outputFormat) };
}

/** For a job that BullMQ, and not the calculation, has failed. */
export function failedByQueue(store: Store, job: CalcJob, reason: string): Calculated {
  const code = job.stalledCounter > 0 ? "stalled" : "internal";
  return failJob(store, job, code, `The queue failed the job: ${reason}. Retry it.`);
}

/** A payload goes to its thread as text, since an object that is nested deeply enough cannot be copied there. */
function payloadText(payload: unknown): string | undefined {
  try {
    return typeof payload === "string" ? payload : JSON.stringify(payload);
  } catch {
    return undefined;
  }
}

function stageReporter(job: CalcJob): (stage: string) => void {
  let reported: string | undefined;
  return (stage) => {
    if (stage === reported) return;
    reported = stage;
    // Progress is only for the dashboard, and must not fail the job.
    job.updateProgress({ stage }).catch(() => {});
  };
}

/** A failure on a version that has since been replaced says so, since a plain retry would fail in the same way. */
async function explainPin(store: Store, jobResult: JobResult, pin: DatasetPin, batchId?: string): Promise<JobResult> {
  const newest = await findNewerVersion(store, pin);
  return newest ? withNote(jobResult, `The job is ${describeOldPin(pin, newest, batchId)}`) : jobResult;
}

/** Calculates a job on the right pool, with its dataset. Throws only for a fault that may be transient. */
export async function calculateJob(
  { store, light, heavy, datasets }: WorkerContext,
  limiter: HeavyLimiter,
  job: CalcJob,
  envelope: Envelope | undefined,
): Promise<Calculated | HandBack> {
  assertReadable(envelope?.format, `Job ${job.id}`);
  if (envelope?.refusal) return failJob(store, job, envelope.refusal.code, envelope.refusal.message);
  if (job.data?.payload === undefined || job.data.payload === null) {
    return failJob(store, job, "invalid_request", 'The job has no payload. Give it the data { "payload": <request> }.');
  }
  const payload = payloadText(job.data.payload);
  if (payload === undefined) return failJob(store, job, "too_large", "The request is nested too deeply.");

  let pin = envelope?.dataset;
  const task: CalculationTask = {
    payload,
    outputFormat: store.outputFormat,
    mayBeHeavy: envelope?.heavy ?? false,
    dataset: pin && (await datasets(pin)),
  };
  for (;;) {
    const reply = await (task.mayBeHeavy
      ? limiter.runOrHandBack(job, () => heavy.run("calculation", task, stageReporter(job)))
      : light.calculate(task, stageReporter(job)));
    if (reply instanceof HandBack) return reply;

    if ("deferred" in reply) {
      // Another producer's job has no envelope, so its first try finds out which pool and dataset it needs.
      const { dataset } = reply.deferred;
      task.mayBeHeavy = reply.deferred.heavy;
      if (dataset === null || task.dataset !== undefined) continue;
      pin = await pinDataset(store, dataset, job.timestamp);
      task.dataset = pin ? await datasets(pin) : null;
    } else if (pin && pin === envelope?.dataset && pin.name !== reply.jobResult.label.dataset) {
      // A program has changed the payload, and the envelope's dataset is no longer the one that it names.
      pin = task.dataset = undefined;
    } else {
      const { jobResult } = reply;
      if (!pin || !jobResult.errorCode) return { jobResult, dataset: pin };
      return { jobResult: await explainPin(store, jobResult, pin, envelope?.batch), dataset: pin };
    }
  }
}
