import { Piscina } from "piscina";
import { RequestError } from "../input/errors.ts";
import type { SideReply, SideTasks } from "./side-thread.ts";

let pool: Piscina | undefined;

/** Runs one of the side thread's tasks. The thread exists only while it is in use. */
export async function runAside<Name extends keyof SideTasks>(
  name: Name,
  ...args: Parameters<SideTasks[Name]>
): Promise<ReturnType<SideTasks[Name]>> {
  const filename = new URL("./side-thread.js", import.meta.url).href;
  pool ??= new Piscina({ filename, minThreads: 0, maxThreads: 1, idleTimeout: 10_000 });
  const reply: SideReply<ReturnType<SideTasks[Name]>> = await pool.run({ name, args });
  if ("code" in reply) throw new RequestError(reply.code, reply.message);
  return reply.value;
}
