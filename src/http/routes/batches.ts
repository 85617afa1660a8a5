import { Readable } from "node:stream";
import { z } from "zod";
import { cancelBatch } from "../../queue/batches/cancel.ts";
import { openBatchResults } from "../../queue/batches/results.ts";
import { retryBatch, retryOptionsSchema, retryReceiptSchema } from "../../queue/batches/retry.ts";
import { batchStatusSchema, getBatch, listBatches, listQuerySchema } from "../../queue/batches/status.ts";
import { exportFormatSchema, exportRuns } from "../../views/export-runs.ts";
import { defineRoute, flag, idParams } from "../route.ts";

export const batchRoutes = [
  defineRoute({
    method: "GET",
    url: "/batches",
    summary: "The newest batches of more than one request, and scheduled runs",
    query: listQuerySchema,
    response: z.object({ batches: z.array(batchStatusSchema) }),
    handler: async ({ store, query }) => ({ batches: await listBatches(store, query.limit) }),
  }),
  defineRoute({
    method: "GET",
    url: "/batches/:id",
    summary: "A batch's counts, progress and time left",
    params: idParams,
    response: batchStatusSchema,
    handler: ({ store, params }) => getBatch(store, params.id),
  }),
  defineRoute({
    method: "GET",
    url: "/batches/:id/results",
    summary: "A batch's results so far",
    params: idParams,
    query: z.strictObject({
      format: exportFormatSchema,
      ranked: flag.describe("Best final_score first within each outcome"),
    }),
    response: ["application/x-ndjson", "text/csv"],
    async handler({ store, params, query, reply }) {
      const { state } = await getBatch(store, params.id);
      const runs = await openBatchResults(store, params.id, query.ranked);
      const isCsv = query.format !== "jsonl";
      reply.type(`${isCsv ? "text/csv" : "application/x-ndjson"}; charset=utf-8`).header("x-batch-state", state);
      // The batch exists, so its id is one that the service made.
      reply.header(
        "content-disposition",
        `attachment; filename="${params.id}${isCsv ? `-${query.format}.csv` : ".jsonl"}"`,
      );
      return Readable.from(exportRuns(runs, query.format));
    },
  }),
  defineRoute({
    method: "POST",
    url: "/batches/:id/cancel",
    summary: "End the jobs that have not started, each with a `cancelled` failure",
    params: idParams,
    response: batchStatusSchema,
    handler: ({ store, params }) => cancelBatch(store, params.id),
  }),
  defineRoute({
    method: "POST",
    url: "/batches/:id/retry",
    summary: "Run the failed and cancelled jobs again",
    params: idParams,
    query: retryOptionsSchema,
    response: retryReceiptSchema,
    handler: ({ store, params, query }) => retryBatch(store, params.id, query),
  }),
];
