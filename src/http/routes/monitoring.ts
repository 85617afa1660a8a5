import { z } from "zod";
import { requireHealthy, requireReady } from "../../queue/capacity.ts";
import { collectMetrics } from "../prometheus.ts";
import { defineRoute } from "../route.ts";

const okSchema = z.object({ status: z.literal("ok") });

export const monitoringRoutes = [
  defineRoute({
    method: "GET",
    url: "/health",
    summary: "200 while Redis answers, else 503",
    isPublic: true,
    response: okSchema,
    async handler({ store }) {
      await requireHealthy(store);
      return { status: "ok" };
    },
  }),
  defineRoute({
    method: "GET",
    url: "/ready",
    summary: "200 while a submission would be accepted, else 503 and the reason",
    response: okSchema,
    async handler({ store }) {
      await requireReady(store);
      return { status: "ok" };
    },
  }),
  defineRoute({
    method: "GET",
    url: "/metrics",
    summary: "Prometheus metrics",
    response: ["text/plain"],
    async handler({ store, reply }) {
      const registry = await collectMetrics(store);
      reply.type(registry.contentType);
      return registry.metrics();
    },
  }),
];
