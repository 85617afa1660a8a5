import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import { isOutage } from "../queue/errors.ts";
import { progressBar } from "./progress-bar.ts";

export interface Progress {
  done: number;
  total: number;
  isOver: boolean;
  note: string;
  /** Why the work may stand still, if the caller knows. */
  hindrance?: string;
}

const OUTAGE_PATIENCE_MS = 60_000;
const STANDSTILL_MS = 3_000;

async function queueHindrance(queue: Queue): Promise<string | undefined> {
  if (await queue.isPaused()) return `The queue ${queue.name} is paused. Resume it in the dashboard.`;
  // Not every Redis lets a user list its clients.
  const workers = await queue.getWorkersCount().catch(() => undefined);
  return workers === 0 ? 'No worker is running. Start one with "calc-engine worker".' : undefined;
}

/** Polls until the work is over, with a progress bar if standard error is a terminal. Outlasts a restart of Redis. */
export async function followProgress(queue: Queue, read: () => Promise<Progress>): Promise<void> {
  const bar = progressBar();
  let progress = await read();
  let [answeredAt, explainAt] = [Date.now(), Date.now() + STANDSTILL_MS];
  bar.start(progress.total, progress.done, { note: progress.note });
  try {
    for (let pause = 10; !progress.isOver; pause = Math.min(2 * pause, 250)) {
      await sleep(pause);
      try {
        const { done } = progress;
        progress = await read();
        answeredAt = Date.now();
        if (progress.done !== done) explainAt = answeredAt + STANDSTILL_MS;
        if (answeredAt > explainAt) {
          explainAt = Infinity;
          const hindrance = progress.hindrance ?? (await queueHindrance(queue));
          if (hindrance) console.error(`${process.stderr.isTTY ? "\n" : ""}Still waiting. ${hindrance}`);
        }
      } catch (error) {
        if (!isOutage(error) || Date.now() - answeredAt > OUTAGE_PATIENCE_MS) throw error;
      }
      bar.setTotal(progress.total);
      bar.update(progress.done, { note: progress.note });
    }
  } finally {
    bar.stop();
  }
}
