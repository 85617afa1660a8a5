import { Counter, Gauge, Registry } from "prom-client";
import { readBacklog } from "../queue/bullmq/backlog.ts";
import { checkCapacity, ORDINARY_REQUEST } from "../queue/capacity.ts";
import { readCounters } from "../queue/metrics.ts";
import { countOverdueSchedules } from "../queue/schedules/status.ts";
import { readStorageStatus } from "../queue/storage/status.ts";
import type { Store } from "../queue/store.ts";
import { countWorkers } from "../queue/workers.ts";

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

type NewGauge = (name: string, help: string, ...labelNames: string[]) => Gauge;

async function collectQueues(store: Store, gauge: NewGauge): Promise<void> {
  const queues = Object.values(store.queues);
  const [depths, pauses, backlog, workers, overdue] = await Promise.all([
    Promise.all(queues.map((queue) => queue.getJobCounts("waiting", "prioritized", "active", "delayed", "failed"))),
    Promise.all(queues.map((queue) => queue.isPaused())),
    readBacklog(store),
    countWorkers(store),
    countOverdueSchedules(store),
  ]);
  const depth = gauge("calc_queue_depth", "Jobs in a queue", "queue", "state");
  const paused = gauge("calc_queue_paused", "1 while a queue is paused", "queue");
  for (const [at, { waiting, prioritized, active, delayed, failed }] of depths.entries()) {
    for (const [state, count] of Object.entries({ waiting: waiting + prioritized, active, delayed, failed })) {
      depth.labels(queues[at].name, state).set(count);
    }
    paused.labels(queues[at].name).set(Number(pauses[at]));
  }
  depth.labels("inbox", "waiting").set(backlog.inbox);
  depth.labels("outbox", "waiting").set(backlog.outbox);
  const age = gauge("calc_oldest_job_age_seconds", "Age of the oldest waiting job", "queue");
  age.labels(store.queues.jobs.name).set(backlog.oldestJobMs / 1000);
  age.labels(store.queues.results.name).set(backlog.oldestResultMs / 1000);
  gauge("calc_workers", "Workers that were alive in the last ten seconds").set(workers);
  gauge("calc_schedules_overdue", "Schedules whose run is due and has not started").set(overdue);
}

async function collectStorage(store: Store, gauge: NewGauge): Promise<void> {
  const [capacity, { room, archive }] = await Promise.all([
    checkCapacity(store, ORDINARY_REQUEST),
    readStorageStatus(store),
  ]);
  gauge("calc_accepting", "1 while submissions are accepted").set(capacity.refusal ? 0 : 1);
  gauge("calc_uncollected_results", "Results that nobody has collected").set(capacity.uncollectedResults);
  gauge("calc_redis_used_bytes", "Memory that Redis uses").set(room.usedBytes);
  gauge("calc_redis_max_bytes", "Redis's maxmemory, 0 for none").set(room.maxBytes);
  gauge("calc_redis_nightly_bytes", "Memory that a night's runs add").set(room.nightlyBytes);
  gauge("calc_redis_nights_left", "Nights of room until submissions are refused").set(room.nightsLeft ?? Infinity);
  if (!archive) return;
  gauge("calc_archive_up", "1 while workers can write to the archive").set(Number(archive.state === "ok"));
  gauge("calc_archive_waiting_runs", "Runs that are not yet in the archive").set(archive.waitingRuns);
  gauge("calc_archive_lag_seconds", "How long the next run to be archived has waited").set(archive.lagSeconds);
}

async function collectCounters(store: Store, registry: Registry): Promise<void> {
  const values = await readCounters(store);
  for (const [kind, { scale = 1, ...description }] of Object.entries(COUNTERS)) {
    const counter = new Counter({ ...description, registers: [registry] });
    for (const { labels, value } of values.filter((entry) => entry.kind === kind)) {
      counter.labels(...labels).inc(value * scale);
    }
  }
}

/** Every figure comes from Redis, so each API process gives the same ones, for all workers. */
export async function collectMetrics(store: Store): Promise<Registry> {
  const registry = new Registry();
  const gauge: NewGauge = (name, help, ...labelNames) => new Gauge({ name, help, labelNames, registers: [registry] });
  await Promise.all([collectQueues(store, gauge), collectStorage(store, gauge), collectCounters(store, registry)]);
  return registry;
}
