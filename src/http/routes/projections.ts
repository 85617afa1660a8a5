import { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { FastifyReply } from "fastify";
import { z } from "zod";
import { readAdjustmentsFile, readHierarchyFile } from "../../projection/files.ts";
import { type Adjustment, adjustmentSchema, hierarchyRowSchema } from "../../projection/inputs.ts";
import { listQuerySchema } from "../../queue/batches/status.ts";
import { adjustmentListSchema, listAdjustments } from "../../queue/projections/adjustments.ts";
import { cancelProjection, deleteProjection } from "../../queue/projections/manage.ts";
import { readOutput } from "../../queue/projections/output.ts";
import {
  projectionRunSchema,
  readFinishedRun,
  readProjection,
  readProjectionRun,
} from "../../queue/projections/records.ts";
import {
  getProjection,
  listProjectionRuns,
  listProjections,
  projectionStatusSchema,
} from "../../queue/projections/status.ts";
import type { Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import { PROJECTION_FILES, type ProjectionFormat } from "../../views/projection-files/formats.ts";
import { addAdjustments, removeAdjustment, replaceAdjustments } from "../../worker/projections/adjust.ts";
import { startProjection, startRequestSchema } from "../../worker/projections/start.ts";
import { readJsonBody } from "../body.ts";
import { defineRoute, nameParams } from "../route.ts";

const BODY_BYTES = 32 * 2 ** 20;

const rowsOrCsv = <Row extends z.ZodType>(row: Row): z.ZodUnion<readonly [z.ZodArray<Row>, z.ZodString]> =>
  z.union([z.array(row), z.string()]).describe("Rows, or the text of a CSV file");

const startBodySchema = startRequestSchema.extend({
  hierarchy: rowsOrCsv(hierarchyRowSchema).optional(),
  adjustments: rowsOrCsv(adjustmentSchema).optional(),
});
const additionSchema = z.strictObject({ adjustments: rowsOrCsv(adjustmentSchema) });
const replacementSchema = additionSchema.extend({ adjustments_version: startRequestSchema.shape.adjustments_version });
const childParams = nameParams.extend({ id: z.string().min(1) });

function adjustmentsOf(given: Adjustment[] | string): Adjustment[] {
  return typeof given === "string" ? readAdjustmentsFile(Buffer.from(given)) : given;
}

/** Writing a large file takes seconds, so other requests get a turn after each piece. */
async function* inTurns(pieces: Iterable<string | Uint8Array>): AsyncGenerator<string | Uint8Array> {
  for (const piece of pieces) {
    yield piece;
    await nextTurn();
  }
}

/** Sets the reply's headers, and gives its body. */
export async function sendProjectionFile(
  store: Store,
  reply: FastifyReply,
  name: string,
  format: ProjectionFormat,
  runId?: string,
): Promise<Readable> {
  const projection = await readOutput(store, await readFinishedRun(store, name, runId));
  const { contentType, write } = PROJECTION_FILES[format];
  const fileName = `${name.replace(/[^\w-]+/g, "_").slice(0, 80)}-${projection.base_month}.${format}`;
  reply.type(contentType).header("content-disposition", `attachment; filename="${fileName}"`);
  return Readable.from(inTurns(await write(projection)));
}

const start = defineRoute({
  method: "POST",
  url: "/projections/:name/runs",
  summary: "Start a run on the dataset's newest version, making the projection if it is new",
  params: nameParams,
  headers: z.object({ "Idempotency-Key": z.string().optional().describe("The same key again starts no new run") }),
  body: { description: "What is left out stays as the projection has it", schema: startBodySchema, optional: true },
  status: 202,
  response: projectionRunSchema,
  async handler(call) {
    const body = validate(startBodySchema, await readJsonBody(call.request, BODY_BYTES), "The body");
    const hierarchy =
      typeof body.hierarchy === "string" ? readHierarchyFile(Buffer.from(body.hierarchy)) : body.hierarchy;
    const adjustments = body.adjustments === undefined ? undefined : adjustmentsOf(body.adjustments);
    const idempotencyKey = call.request.headers["idempotency-key"]?.toString();
    return startProjection(call, call.params.name, { ...body, hierarchy, adjustments }, { idempotencyKey });
  },
});

const download = defineRoute({
  method: "GET",
  url: "/projections/:name/download",
  summary: "A finished run as a file",
  params: nameParams,
  query: z.strictObject({
    format: z.enum(Object.keys(PROJECTION_FILES) as ProjectionFormat[]).default("json"),
    run: z.string().optional().describe("A run's id. Default: the newest finished run"),
  }),
  response: Object.values(PROJECTION_FILES).map(({ contentType }) => contentType),
  handler: ({ store, params, query, reply }) => sendProjectionFile(store, reply, params.name, query.format, query.run),
});

const adjustmentRoutes = [
  defineRoute({
    method: "GET",
    url: "/projections/:name/adjustments",
    summary: "A projection's adjustments, with their ids and their version",
    params: nameParams,
    response: adjustmentListSchema,
    handler: async ({ store, params }) => listAdjustments(await readProjection(store, params.name)),
  }),
  defineRoute({
    method: "POST",
    url: "/projections/:name/adjustments",
    summary: "Add adjustments, and update the current run",
    params: nameParams,
    body: { description: "JSON, under any content type", schema: additionSchema },
    response: adjustmentListSchema,
    async handler(call) {
      const body = validate(additionSchema, await readJsonBody(call.request, BODY_BYTES), "The body");
      return addAdjustments(call, call.params.name, adjustmentsOf(body.adjustments));
    },
  }),
  defineRoute({
    method: "PUT",
    url: "/projections/:name/adjustments",
    summary: "Replace the adjustments, and update the current run",
    params: nameParams,
    body: { description: "JSON, under any content type", schema: replacementSchema },
    response: adjustmentListSchema,
    async handler(call) {
      const body = validate(replacementSchema, await readJsonBody(call.request, BODY_BYTES), "The body");
      return replaceAdjustments(call, call.params.name, adjustmentsOf(body.adjustments), body.adjustments_version);
    },
  }),
  defineRoute({
    method: "DELETE",
    url: "/projections/:name/adjustments/:id",
    summary: "Remove an adjustment, and update the current run",
    params: childParams,
    response: adjustmentListSchema,
    handler: (call) => removeAdjustment(call, call.params.name, call.params.id),
  }),
];

export const projectionRoutes = [
  start,
  defineRoute({
    method: "GET",
    url: "/projections",
    summary: "The projections",
    response: z.object({ projections: z.array(projectionStatusSchema) }),
    handler: async ({ store }) => ({ projections: await listProjections(store) }),
  }),
  defineRoute({
    method: "GET",
    url: "/projections/:name",
    summary: "A projection, with its latest run's progress",
    params: nameParams,
    response: projectionStatusSchema,
    handler: ({ store, params }) => getProjection(store, params.name),
  }),
  defineRoute({
    method: "GET",
    url: "/projections/:name/runs",
    summary: "A projection's runs, newest first",
    params: nameParams,
    query: listQuerySchema,
    response: z.object({ runs: z.array(projectionRunSchema) }),
    handler: async ({ store, params, query }) => ({ runs: await listProjectionRuns(store, params.name, query.limit) }),
  }),
  defineRoute({
    method: "GET",
    url: "/projections/:name/runs/:id",
    summary: "A run's state and progress",
    params: childParams,
    response: projectionRunSchema,
    handler: ({ store, params }) => readProjectionRun(store, params.name, params.id),
  }),
  download,
  defineRoute({
    method: "GET",
    url: "/projections/:name/hierarchy",
    summary: "The rows of the hierarchy that a projection was given",
    params: nameParams,
    response: z.object({ hierarchy: z.array(hierarchyRowSchema) }),
    handler: async ({ store, params }) => ({
      hierarchy: (await readProjection(store, params.name)).options.hierarchy ?? [],
    }),
  }),
  ...adjustmentRoutes,
  defineRoute({
    method: "POST",
    url: "/projections/:name/cancel",
    summary: "Stop the run in progress",
    params: nameParams,
    response: projectionStatusSchema,
    handler: ({ store, params }) => cancelProjection(store, params.name),
  }),
  defineRoute({
    method: "DELETE",
    url: "/projections/:name",
    summary: "Delete a projection with its adjustments and runs; the archive keeps its rows",
    params: nameParams,
    status: 204,
    handler: ({ store, params }) => deleteProjection(store, params.name),
  }),
];
