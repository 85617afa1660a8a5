// Packing and archiving each have a backlog: a sorted set of run ids, scored by the time from which a run is due.
import { readStoredRuns, type StoredRun } from "../runs/stored.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { RETENTION_LUA } from "./retention.ts";

/** Small enough that a page holds up the worker's other work for only some tens of milliseconds. */
export const PAGE_RUNS = 100;
/** Claimed runs that are still in the backlog after this long go to another worker. Doing one twice does no harm. */
const CLAIM_MS = 10_000;

const claim = defineScript<[due: number, claimed: string[]]>(
  "claim-runs",
  `${RETENTION_LUA}
  local backlog, claimed = prefix .. ARGV[1] .. "-runs", {}
  local due = call("ZRANGEBYSCORE", backlog, "-inf", now - ARGV[2], "LIMIT", 0, ${PAGE_RUNS})
  if #due > 0 then allowWritesWhenFull() end
  for _, id in ipairs(due) do
    if call("HEXISTS", runKey(id), "entry") + call("EXISTS", packedKey(id)) == 0 then
      call("ZREM", backlog, id)
    else
      call("ZADD", backlog, now + ${CLAIM_MS}, id)
      table.insert(claimed, id)
    end
  end
  return { #due, claimed }`,
);

export interface Claim {
  runs: StoredRun[];
  /** The page was full, so more runs may be due. */
  hasMore: boolean;
}

/** Takes the next page of the runs that have been due for `delayMs`. */
export async function claimRuns(store: Store, backlog: "unpacked" | "unarchived", delayMs = 0): Promise<Claim> {
  const [due, ids] = await claim(store, backlog, delayMs);
  const runs = (await readStoredRuns(store, ids)).filter((run) => run !== undefined);
  return { runs: runs.filter(({ texts, packed }) => texts || packed), hasMore: due === PAGE_RUNS };
}
