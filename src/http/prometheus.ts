import { Counter, Gauge, Registry } from "prom-client";
import { checkCapacity } from "../queue/capacity.ts";
import { readBacklog, readCounters } from "../queue/metrics.ts";
import type { Store } from "../queue/store.ts";

const COUNTERS: Record<string, { name: string; help: string; labelNames: string[]; scale?: number }> = {
  jobs: { name: "calc_jobs_total", help: "Jobs that have ended", labelNames: ["model", "status"] },
  failures: { name: "calc_failures_total", help: "Failure results", labelNames: ["code"] },
  microseconds: {
    name: "calc_stage_seconds_total",
    help: "Time spent calculating",
    labelNames: ["model", "stage"],
    scale: 1e-6,
  },
};

/** Every figure comes from Redis, so each API process gives the same ones, for all workers. */
export async function collectMetrics(store: Store): Promise<Registry> {
  const queues = Object.values(store.queues);
  const [counters, backlog, capacity, depths] = await Promise.all([
    readCounters(store),
    readBacklog(store),
    checkCapacity(store, { bytes: 0, jobs: 1 }),
    Promise.all(queues.map((queue) => queue.getJobCounts("waiting", "prioritized", "active", "delayed", "failed"))),
  ]);
  const registry = new Registry();
  const registers = [registry];
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name, help, labelNames, registers });

  const depth = gauge("calc_queue_depth", "Jobs in a queue", "queue", "state");
  for (const [at, { waiting, prioritized, active, delayed, failed }] of depths.entries()) {
    for (const [state, count] of Object.entries({ waiting: waiting + prioritized, active, delayed, failed })) {
      depth.labels(queues[at].name, state).set(count);
    }
  }
  depth.labels("inbox", "waiting").set(backlog.inbox);
  depth.labels("outbox", "waiting").set(backlog.outbox);
  const age = gauge("calc_oldest_job_age_seconds", "Age of the oldest waiting job", "queue");
  age.labels(store.queues.jobs.name).set(backlog.oldestJobMs / 1000);
  age.labels(store.queues.results.name).set(backlog.oldestResultMs / 1000);
  gauge("calc_uncollected_results", "Results that nobody has collected").set(capacity.uncollectedResults);
  gauge("calc_redis_used_bytes", "Memory that Redis uses").set(capacity.usedBytes);
  gauge("calc_redis_max_bytes", "Redis's maxmemory, 0 for none").set(capacity.maxBytes);
  gauge("calc_accepting", "1 while submissions are accepted").set(capacity.refusal ? 0 : 1);

  for (const [kind, { scale = 1, ...description }] of Object.entries(COUNTERS)) {
    const counter = new Counter({ ...description, registers });
    for (const { labels, value } of counters.filter((entry) => entry.kind === kind))
      counter.labels(...labels).inc(value * scale);
  }
  return registry;
}
