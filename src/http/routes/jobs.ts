import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { REQUEST_ERROR_CODES, RequestError } from "../../input/errors.ts";
import { LIMITS } from "../../input/limits.ts";
import { isFailure, type Result } from "../../pipeline/result.ts";
import { withRequests } from "../../queue/batches/spool.ts";
import { deliverOptionSchema, receiptSchema, submitBatch } from "../../queue/batches/submit.ts";
import { messageOf } from "../../queue/errors.ts";
import { getJobStatus, JOB_STATES, waitForRun } from "../../queue/jobs/status.ts";
import { discardDelivered } from "../../queue/results/leases.ts";
import { changeSchema } from "../../queue/runs/change.ts";
import { historyQuerySchema, predictorIdSchema, readHistory } from "../../queue/runs/history.ts";
import { type Run, runEntrySchema } from "../../queue/runs/records.ts";
import { streamBody } from "../body.ts";
import { defineRoute, flag, idParams } from "../route.ts";
import { deliveredResultSchema, requestsBody } from "../schemas.ts";

const MOST_CALCULATED_AT_ONCE = 1_000;

const idempotencyHeader = z.object({
  "Idempotency-Key": z.string().optional().describe("The same key and requests again make no new jobs"),
});

function idempotencyKey({ headers }: FastifyRequest): string | undefined {
  return headers["idempotency-key"]?.toString();
}

function statusOf(result: Result): number {
  if (!isFailure(result)) return 200;
  if (result.error_code === "too_large") return 413;
  return REQUEST_ERROR_CODES.some((code) => code === result.error_code) ? 422 : 500;
}

const submit = defineRoute({
  method: "POST",
  url: "/jobs",
  summary: "Submit requests as a batch",
  query: z.strictObject({ urgent: flag.describe("Go before other batches"), deliver: deliverOptionSchema }),
  headers: idempotencyHeader,
  body: requestsBody,
  status: 202,
  response: receiptSchema,
  handler: ({ store, request, query }) =>
    withRequests(streamBody(request, LIMITS.batchBytes), (requests) =>
      submitBatch(store, requests, { ...query, idempotencyKey: idempotencyKey(request) }),
    ),
});

const calculate = defineRoute({
  method: "POST",
  url: "/calculate",
  summary: "Calculate a request and wait for its result",
  headers: idempotencyHeader,
  body: requestsBody,
  response: z.union([deliveredResultSchema, z.array(deliveredResultSchema).describe("For several requests")]),
  async handler({ store, request, reply, calculateWaitMs, closing }) {
    const { batch_id, jobs } = await withRequests(streamBody(request, LIMITS.batchBytes), (requests) => {
      if (requests.count > MOST_CALCULATED_AT_ONCE) {
        throw new RequestError("too_large", `/calculate takes ${MOST_CALCULATED_AT_ONCE} requests at most. Use /jobs.`);
      }
      // Several results would be held for too long, so they go on the queue and are taken off again.
      const isSingle = requests.count === 1;
      return submitBatch(store, requests, {
        deliver: isSingle ? "caller" : "queue",
        urgent: isSingle,
        idempotencyKey: idempotencyKey(request),
      });
    });
    const deadline = Date.now() + calculateWaitMs;
    const givesUp = (): boolean => closing.aborted || reply.raw.destroyed || Date.now() > deadline;
    reply.header("x-batch-id", batch_id).header("x-job-id", jobs[0].job_id);

    const runs: Run[] = [];
    for (const { job_id, predictor_id } of jobs) {
      const run = await waitForRun(store, job_id, givesUp);
      if (!run) {
        reply.code(504);
        const error = `The job has not finished yet. It goes on, and its result will be at /jobs/${job_id} and on the result queue.`;
        return { error, error_code: "pending", predictor_id, job_id, batch_id };
      }
      runs.push(run);
    }
    // Only once the answer has left: a caller who hung up finds the result on the queue.
    reply.raw.once("finish", () => {
      discardDelivered(
        store,
        jobs.map((job) => job.job_id),
      ).catch((error) =>
        request.log.warn({ batch_id, reason: messageOf(error) }, "a delivered result stays on the result queue"),
      );
    });
    if (runs.length > 1) return runs.map((run) => run.output);
    reply.code(statusOf(runs[0].result));
    return runs[0].output;
  },
});

const job = defineRoute({
  method: "GET",
  url: "/jobs/:id",
  summary: "A job's state, and its result once it has one",
  params: idParams,
  response: z.object({ job_id: z.string(), state: z.enum(JOB_STATES), result: deliveredResultSchema.nullable() }),
  async handler({ store, params }) {
    const { state, run } = await getJobStatus(store, params.id);
    return { job_id: params.id, state, result: run?.output ?? null };
  },
});

const history = defineRoute({
  method: "GET",
  url: "/predictors/:id/history",
  summary: "A predictor_id's runs, newest first",
  params: z.object({ id: predictorIdSchema }),
  query: historyQuerySchema,
  response: z.object({
    predictor_id: z.number(),
    total: z.number(),
    runs: z.array(
      runEntrySchema.extend({
        result: deliveredResultSchema,
        error: z.string().nullable(),
        change: changeSchema.nullable(),
      }),
    ),
    next_cursor: z.string().nullable(),
    warning: z.string().optional().describe("Present while the archive is down, and older runs may be missing"),
  }),
  handler: ({ store, params, query }) => readHistory(store, params.id, query),
});

export const jobRoutes = [submit, calculate, job, history];
