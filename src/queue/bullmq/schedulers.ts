import type { Queue } from "bullmq";
import { defineScript, readLua } from "../script.ts";
import type { Store } from "../store.ts";
import { BULLMQ_LUA } from "./job-storage.ts";

const SCHEDULERS_LUA = BULLMQ_LUA + readLua("./schedulers.lua", import.meta.url);

export interface SchedulerJob {
  state: "missing" | "delayed" | "waiting" | "active" | "finished";
  createdAt?: number;
  /** For a delayed job. */
  dueAt?: number;
  hasStarted?: boolean;
}

export interface Scheduler {
  pattern?: string;
  timezone?: string;
  next: number;
  /** The job for `next`. BullMQ makes the one after it when this starts, so without it the scheduler has stopped. */
  job: SchedulerJob;
}

export function schedulerJobId(schedulerId: string, time: number): string {
  return `repeat:${schedulerId}:${time}`;
}

/** The time that a scheduler's job was made for, or nothing for any other job. */
export function scheduledTimeOf(jobId: string): number | undefined {
  return Number(/^repeat:.*:(\d+)$/.exec(jobId)?.[1]) || undefined;
}

const read = defineScript<string | null>("read-scheduler", `${SCHEDULERS_LUA} return readScheduler()`);
const describe = defineScript<string>(
  "read-scheduler-job",
  `${SCHEDULERS_LUA} return cjson.encode(describeJob(ARGV[3]))`,
);
const free = defineScript<number | null>("free-scheduler-job", `${SCHEDULERS_LUA} return freeJobId(ARGV[3])`);

/** Reads the scheduler and its job in one step, since a worker changes both. */
export async function readScheduler(store: Store, queue: Queue, id: string): Promise<Scheduler | undefined> {
  const json = await read(store, queue.name, id);
  return json ? JSON.parse(json) : undefined;
}

export async function readSchedulerJob(store: Store, queue: Queue, id: string, time: number): Promise<SchedulerJob> {
  return JSON.parse(await describe(store, queue.name, id, schedulerJobId(id, time)));
}

/** Deletes the job for `time`, since BullMQ refuses to schedule a time whose job exists. False if it is running. */
export async function freeScheduledTime(store: Store, queue: Queue, id: string, time: number): Promise<boolean> {
  return (await free(store, queue.name, id, schedulerJobId(id, time))) === 1;
}
