// Packing and archiving each have a backlog: a sorted set of run ids, scored by the time from which a run is due.
import { readStoredRuns, type StoredRun } from "../runs/stored.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { RETENTION_LUA } from "./retention.ts";

/**
 * On a busy worker, each round trip waits for dozens of jobs, so small pages would fall behind. A full page holds up
 * the worker's other work for about a tenth of a second.
 */
const PAGE_RUNS = 500;
/** A user's model may put any amount in `details`. A packed run counts as eight times its size. */
const PAGE_BYTES = 8_000_000;
/** Claimed runs that are still in the backlog after this long go to another worker. Doing one twice does no harm. */
const CLAIM_MS = 10_000;

const claim = defineScript<[isFull: number, claimed: string[]]>(
  "claim-runs",
  `${RETENTION_LUA}
  local backlog, claimed = prefix .. ARGV[1] .. "-runs", {}
  local due = call("ZRANGEBYSCORE", backlog, "-inf", now - ARGV[2], "LIMIT", 0, ${PAGE_RUNS})
  if #due > 0 then allowWritesWhenFull() end
  local bytes = 0
  for _, id in ipairs(due) do
    if bytes > ${PAGE_BYTES} then return { 1, claimed } end
    local size = call("HSTRLEN", runKey(id), "result") + 8 * call("STRLEN", packedKey(id))
    if size == 0 then
      call("ZREM", backlog, id)
    else
      call("ZADD", backlog, now + ${CLAIM_MS}, id)
      table.insert(claimed, id)
      bytes = bytes + size
    end
  end
  return { #due == ${PAGE_RUNS} and 1 or 0, claimed }`,
);

export interface Claim {
  runs: StoredRun[];
  /** The page was full, so more runs may be due. */
  hasMore: boolean;
}

/** Takes the next page of the runs that have been due for `delayMs`. */
export async function claimRuns(store: Store, backlog: "unpacked" | "unarchived", delayMs = 0): Promise<Claim> {
  const [isFull, ids] = await claim(store, backlog, delayMs);
  const runs = (await readStoredRuns(store, ids)).filter((run) => run !== undefined);
  return { runs: runs.filter(({ texts, packed }) => texts || packed), hasMore: isFull === 1 };
}
