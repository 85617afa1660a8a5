import { setTimeout as sleep } from "node:timers/promises";
import { SingleBar } from "cli-progress";
import { isOutage } from "../queue/errors.ts";

export interface Progress {
  done: number;
  total: number;
  isOver: boolean;
  note: string;
}

const OUTAGE_PATIENCE_MS = 60_000;

/** Polls until the work is over, with a progress bar if standard error is a terminal. Outlasts a restart of Redis. */
export async function followProgress(read: () => Promise<Progress>): Promise<void> {
  const bar = new SingleBar({ format: "[{bar}] {value}/{total} {note}", stream: process.stderr, barsize: 30 });
  let progress = await read();
  let answeredAt = Date.now();
  bar.start(progress.total, progress.done, { note: progress.note });
  try {
    for (let pause = 10; !progress.isOver; pause = Math.min(2 * pause, 250)) {
      await sleep(pause);
      try {
        progress = await read();
        answeredAt = Date.now();
      } catch (error) {
        if (!isOutage(error) || Date.now() - answeredAt > OUTAGE_PATIENCE_MS) throw error;
      }
      bar.update(progress.done, { note: progress.note });
    }
  } finally {
    bar.stop();
  }
}
