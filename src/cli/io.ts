import { once } from "node:events";
import { open } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { SingleBar } from "cli-progress";
import { isOutage } from "../queue/errors.ts";

export const FILE_HELP = "one request, an array, or one request a line; - for standard input";

export async function* readInput(file: string): AsyncGenerator<Uint8Array> {
  try {
    yield* file === "-" ? process.stdin : (await open(file)).createReadStream();
  } catch (error) {
    throw new Error(`Cannot read ${file}: ${(error as Error).message}`);
  }
}

export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

/** Indented for a person, and on one line for a program. */
export function printJson(value: unknown): Promise<void> {
  return print(`${JSON.stringify(value, null, process.stdout.isTTY ? 2 : undefined)}\n`);
}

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
