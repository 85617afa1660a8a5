import { createBullBoard } from "@bull-board/api";
import { BullMQAdapter } from "@bull-board/api/bullMQAdapter";
import { FastifyAdapter } from "@bull-board/fastify";
import type { Queue } from "bullmq";
import type { FastifyInstance } from "fastify";
import { describePayload } from "../pipeline/describe.ts";
import { type JobData, jobName } from "../queue/jobs/job-data.ts";
import { QUEUE_NAMES } from "../queue/keys.ts";
import type { Store } from "../queue/store.ts";
import { applyPolicy, type DashboardRequest } from "./dashboard/guard.ts";
import { POLICIES } from "./dashboard/policy.ts";
import { toHttpError } from "./errors.ts";

export const DASHBOARD_PATH = "/admin/queues";

function adapterFor(queue: Queue): BullMQAdapter {
  const options = { description: POLICIES.get(queue.name)?.description, allowCompletedRetries: false };
  if (queue.name !== QUEUE_NAMES.jobs) return new BullMQAdapter(queue, options);
  const adapter = new BullMQAdapter(queue, {
    ...options,
    externalJobUrl: ({ id }) => ({
      displayText: "Result and chart",
      href: `/pages/jobs/${encodeURIComponent(String(id))}`,
    }),
  });
  // Other producers name their jobs as they like.
  adapter.setFormatter("name", ({ data }: { data: JobData | null }) => jobName(describePayload(data?.payload)));
  return adapter;
}

/** Serves Bull Board for every queue of the store, behind the policy in dashboard/policy.ts. */
export function registerDashboard(app: FastifyInstance, store: Store): void {
  const serverAdapter = new FastifyAdapter().setBasePath(DASHBOARD_PATH);
  createBullBoard({
    serverAdapter,
    queues: Object.values(store.queues).map(adapterFor),
    options: {
      uiConfig: { boardTitle: "calc-engine", miscLinks: [{ text: "Batches, searches and charts", url: "/pages" }] },
    },
  });
  // Bull Board's own handler answers an outage with a 500 and a stack trace. Its page shows `error` to the operator.
  serverAdapter.setErrorHandler((error) => {
    const { status, code, message } = toHttpError(error);
    return { status: status as 500, body: { error: message, error_code: code } };
  });
  app.register(async (dashboard) => {
    dashboard.addHook("preHandler", async ({ method, routeOptions, params, body }, reply) => {
      if (method === "GET" || method === "HEAD") return undefined;
      const route = `${method} ${routeOptions.url?.slice(DASHBOARD_PATH.length)}`;
      return (await applyPolicy(store, { route, params, body } as DashboardRequest)) ? undefined : reply.send({});
    });
    dashboard.register(serverAdapter.registerPlugin(), { prefix: DASHBOARD_PATH });
  });
}
