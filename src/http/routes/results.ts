import { z } from "zod";
import {
  acknowledgeLease,
  acknowledgementSchema,
  leaseRequestSchema,
  leaseResults,
} from "../../queue/results/leases.ts";
import { validate } from "../../queue/validate.ts";
import { readJsonBody } from "../body.ts";
import { defineRoute } from "../route.ts";
import { deliveredResultSchema } from "../schemas.ts";

const BODY_BYTES = 2 ** 20;

const acknowledgeRequestSchema = z.strictObject({
  lease_id: z.string().min(1),
  job_ids: z.array(z.string()).max(1000).optional().describe("Only these; all of the lease if left out"),
});

const lease = defineRoute({
  method: "POST",
  url: "/results/lease",
  summary: "Take a page of the result queue for a time",
  body: { description: "These may also be given in the query", schema: leaseRequestSchema, optional: true },
  response: z.object({
    lease_id: z.string().nullable(),
    expires_at: z.string().nullable(),
    results: z.array(z.object({ job_id: z.string(), result: deliveredResultSchema })),
  }),
  async handler({ store, request }) {
    const fields = Object.assign({}, request.query, await readJsonBody(request, BODY_BYTES));
    return leaseResults(store, validate(leaseRequestSchema, fields, "The body"));
  },
});

const acknowledge = defineRoute({
  method: "POST",
  url: "/results/ack",
  summary: "Remove leased results from the queue for good",
  body: { description: "lease_id may also be given in the query", schema: acknowledgeRequestSchema, optional: true },
  response: acknowledgementSchema,
  async handler({ store, request }) {
    const fields = Object.assign({}, request.query, await readJsonBody(request, BODY_BYTES));
    const { lease_id, job_ids } = validate(acknowledgeRequestSchema, fields, "The body");
    return acknowledgeLease(store, lease_id, job_ids);
  },
});

export const resultRoutes = [lease, acknowledge];
