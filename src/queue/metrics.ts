import { findModel } from "../models/registry.ts";
import { BULLMQ_LUA } from "./bullmq/job-storage.ts";
import type { JobResult } from "./jobs/job-result.ts";
import { PRIORITY_LUA } from "./jobs/priorities.ts";
import { defineScript } from "./script.ts";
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

const backlog = defineScript<number[]>(
  "backlog",
  `${BULLMQ_LUA}${PRIORITY_LUA}
  -- Each line is in order of arrival, but for the few jobs that were put at its front.
  local function oldestAge(queue)
    local oldest = now
    local function consider(ids)
      for _, id in ipairs(ids) do oldest = math.min(oldest, tonumber(call("HGET", queue .. id, "timestamp")) or now) end
    end
    consider(call("LRANGE", queue .. "wait", -50, -1))
    consider(call("ZRANGE", queue .. "prioritized", 0, 0))
    for priority = 1, LOWEST_PRIORITY do
      consider(call("ZRANGEBYSCORE", queue .. "prioritized", priority * PRIORITY_STEP, "+inf", "LIMIT", 0, 10))
    end
    return now - oldest
  end
  return { oldestAge(jobs), oldestAge(results), call("LLEN", prefix .. "inbox"), call("LLEN", prefix .. "outbox") }`,
);

export interface Backlog {
  oldestJobMs: number;
  oldestResultMs: number;
  inbox: number;
  outbox: number;
}

export async function readBacklog(store: Store): Promise<Backlog> {
  const [oldestJobMs, oldestResultMs, inbox, outbox] = await backlog(store);
  return { oldestJobMs, oldestResultMs, inbox, outbox };
}
