import { createBullBoard } from "@bull-board/api";
import { BullMQAdapter } from "@bull-board/api/bullMQAdapter";
import { FastifyAdapter } from "@bull-board/fastify";
import type { FastifyInstance } from "fastify";
import { describePayload } from "../pipeline/describe.ts";
import { type JobData, jobName } from "../queue/jobs/job-data.ts";
import type { Store } from "../queue/store.ts";
import { toHttpError } from "./errors.ts";

export const DASHBOARD_PATH = "/admin/queues";

export function registerDashboard(app: FastifyInstance, { queues }: Store): void {
  const jobs = new BullMQAdapter(queues.jobs, {
    description: "Requests. Those of large batches and heavy models wait under Prioritized.",
    externalJobUrl: ({ id }) => ({
      displayText: "Result and chart",
      href: `/pages/jobs/${encodeURIComponent(String(id))}`,
    }),
  });
  // Other producers name their jobs as they like.
  jobs.setFormatter("name", ({ data }: { data: JobData | null }) => jobName(describePayload(data?.payload)));

  const serverAdapter = new FastifyAdapter().setBasePath(DASHBOARD_PATH);
  createBullBoard({
    serverAdapter,
    queues: [
      jobs,
      new BullMQAdapter(queues.results, {
        description: "Results. Waiting ones are uncollected; delayed ones are leased.",
      }),
      new BullMQAdapter(queues.schedules, { description: "Each schedule's next run and its past ones." }),
      new BullMQAdapter(queues.searches, { description: "The parts of predictor searches." }),
    ],
    options: {
      uiConfig: { boardTitle: "calc-engine", miscLinks: [{ text: "Batches, searches and charts", url: "/pages" }] },
    },
  });
  // Bull Board's own handler answers an outage with a 500 and a stack trace.
  serverAdapter.setErrorHandler((error) => {
    const { status, code, message } = toHttpError(error);
    return { status: status as 500, body: { error: message, error_code: code } };
  });
  app.register(serverAdapter.registerPlugin(), { prefix: DASHBOARD_PATH });
}
