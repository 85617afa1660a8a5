import { findModel } from "../models/registry.ts";
import type { JobResult } from "./jobs/job-result.ts";
import type { Store } from "./store.ts";

/**
 * What one job adds to the counters. They live in Redis, so that any API process reports every worker's work.
 * Their names never hold a user's text.
 */
export function metricIncrements({ label, errorCode, timings }: JobResult): Record<string, number> {
  const model = findModel(label.model ?? "")?.name ?? "unknown";
  const increments = { [`jobs|${model}|${errorCode ? "failed" : "completed"}`]: 1 };
  if (errorCode) increments[`failures|${errorCode}`] = 1;
  for (const [stage, milliseconds] of Object.entries(timings)) {
    increments[`microseconds|${model}|${stage}`] = Math.round(milliseconds * 1000);
  }
  return increments;
}

export interface CounterValue {
  kind: string;
  labels: string[];
  value: number;
}

export async function readCounters(store: Store): Promise<CounterValue[]> {
  return Object.entries(await store.redis.hgetall(store.keys.metrics)).map(([name, value]) => {
    const [kind, ...labels] = name.split("|");
    return { kind, labels, value: Number(value) };
  });
}
