import { Readable } from "node:stream";
import { z } from "zod";
import { LIMITS } from "../../input/limits.ts";
import { requestSchema } from "../../pipeline/request.ts";
import { withRequests } from "../../queue/batches/spool.ts";
import { receiptSchema } from "../../queue/batches/submit.ts";
import { nameSchema } from "../../queue/ids.ts";
import { projectionRunSchema } from "../../queue/projections/records.ts";
import {
  deleteSchedule,
  saveProjectionSchedule,
  saveSchedule,
  setSchedulePaused,
} from "../../queue/schedules/manage.ts";
import { readSchedule, scheduleOptionsSchema } from "../../queue/schedules/records.ts";
import { getSchedule, listSchedules, scheduleSchema } from "../../queue/schedules/status.ts";
import { validate } from "../../queue/validate.ts";
import { runSchedule } from "../../worker/run-schedule.ts";
import { readJsonBody, streamBody } from "../body.ts";
import { defineRoute, nameParams, type RouteDefinition } from "../route.ts";

const JSON_BODY_BYTES = 32 * 2 ** 20;

// A bad request is for the pipeline to judge, so the body is not held to `requestSchema` here.
const scheduleBodySchema = scheduleOptionsSchema.extend({ requests: z.array(z.unknown()).min(1) }).strict();

const projectionBodySchema = scheduleOptionsSchema.extend({ projection: nameSchema }).strict();

const save = defineRoute({
  method: "PUT",
  url: "/schedules/:name",
  summary: "Create or replace a schedule",
  params: nameParams,
  query: z
    .strictObject({ cron: z.string(), timezone: z.string(), deliver: z.string(), projection: z.string() })
    .partial(),
  body: {
    description: "With `cron` in the query, the body is the requests alone, in any form that /jobs takes",
    schema: z.union([
      scheduleBodySchema.extend({ requests: z.array(z.union([requestSchema, z.string()])) }),
      projectionBodySchema,
    ]),
  },
  response: scheduleSchema,
  async handler({ store, params, query, request }) {
    if (query.cron !== undefined && query.projection === undefined) {
      const options = validate(scheduleOptionsSchema, query);
      return withRequests(streamBody(request, LIMITS.batchBytes), (all) =>
        saveSchedule(store, params.name, options, all),
      );
    }
    const fields = Object.assign({}, query, await readJsonBody(request, JSON_BODY_BYTES));
    if ("projection" in fields) {
      const { projection, ...options } = validate(projectionBodySchema, fields, "The body");
      return saveProjectionSchedule(store, params.name, options, projection);
    }
    const { requests, ...options } = validate(scheduleBodySchema, fields, "The body");
    const input = Readable.from([Buffer.from(JSON.stringify(requests))]);
    return withRequests(input, (all) => saveSchedule(store, params.name, options, all));
  },
});

function pausing(action: "pause" | "resume", summary: string): RouteDefinition {
  return defineRoute({
    method: "POST",
    url: `/schedules/:name/${action}`,
    summary,
    params: nameParams,
    response: scheduleSchema,
    handler: ({ store, params }) => setSchedulePaused(store, params.name, action === "pause"),
  });
}

export const scheduleRoutes = [
  save,
  defineRoute({
    method: "GET",
    url: "/schedules",
    summary: "The schedules",
    response: z.object({ schedules: z.array(scheduleSchema) }),
    handler: async ({ store }) => ({ schedules: await listSchedules(store) }),
  }),
  defineRoute({
    method: "GET",
    url: "/schedules/:name",
    summary: "A schedule, with its next and last run",
    params: nameParams,
    response: scheduleSchema,
    handler: ({ store, params }) => getSchedule(store, params.name),
  }),
  pausing("pause", "Stop a schedule from firing"),
  pausing("resume", "Let a paused schedule fire again"),
  defineRoute({
    method: "POST",
    url: "/schedules/:name/run",
    summary: "Run a schedule now, paused or not",
    params: nameParams,
    status: 202,
    response: z.union([receiptSchema, projectionRunSchema]),
    handler: async (call) => runSchedule(call, await readSchedule(call.store, call.params.name)),
  }),
  defineRoute({
    method: "DELETE",
    url: "/schedules/:name",
    summary: "Delete a schedule; its batches stay",
    params: nameParams,
    status: 204,
    handler: ({ store, params }) => deleteSchedule(store, params.name),
  }),
];
