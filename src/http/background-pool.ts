import { Piscina } from "piscina";
import { AmbiguousFileError } from "../datasets/errors.ts";
import { RequestError } from "../input/errors.ts";
import type { BackgroundReply, BackgroundTasks } from "./background-thread.ts";

let pool: Piscina | undefined;

/** A thread's error that no task receives would end the process. The pool is dropped, and the next call makes another. */
function createPool(): Piscina {
  const filename = new URL("./background-thread.js", import.meta.url).href;
  const created = new Piscina({ filename, minThreads: 0, maxThreads: 1, idleTimeout: 10_000 });
  created.on("error", () => {
    if (pool === created) pool = undefined;
    void created.destroy();
  });
  return created;
}

/** Runs one of the background thread's tasks. The thread exists only while it is in use. */
export async function runInBackground<Name extends keyof BackgroundTasks>(
  name: Name,
  ...args: Parameters<BackgroundTasks[Name]>
): Promise<Awaited<ReturnType<BackgroundTasks[Name]>>> {
  pool ??= createPool();
  const reply: BackgroundReply<Awaited<ReturnType<BackgroundTasks[Name]>>> = await pool.run({ name, args });
  if ("value" in reply) return reply.value;
  const { code, message, question } = reply;
  throw question ? new AmbiguousFileError(code, message, question) : new RequestError(code, message);
}
