import { defineScript, readLua } from "../script.ts";
import type { Store } from "../store.ts";
import { BULLMQ_LUA } from "./job-storage.ts";

const measure = defineScript<number[]>("read-backlog", BULLMQ_LUA + readLua("./backlog.lua", import.meta.url));

export interface Backlog {
  oldestJobMs: number;
  oldestResultMs: number;
  inbox: number;
  outbox: number;
}

export async function readBacklog(store: Store): Promise<Backlog> {
  const [oldestJobMs, oldestResultMs, inbox, outbox] = await measure(store);
  return { oldestJobMs, oldestResultMs, inbox, outbox };
}
