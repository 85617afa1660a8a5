// Copies finished runs to the archive. Writing a run again replaces its rows, so a killed worker doubles nothing.
import type { RunArchive } from "../runs/archive.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { PROJECTIONS_LUA } from "./lua.ts";
import { readPackedOutput } from "./output.ts";
import { findProjectionRun } from "./records.ts";

/** One worker has a run to itself for this long. A run that the database refuses then holds up no other. */
const CLAIM_MS = 30_000;

const claim = defineScript<[runId: string, generation: string] | null>(
  "claim-projection-run",
  `${PROJECTIONS_LUA}
  for _, id in ipairs(call("ZRANGE", allRuns, 0, -1)) do
    if awaitsArchive(id) and now - (call("HGET", projectionRunKey(id), "claimedAt") or 0) > ${CLAIM_MS} then
      allowWritesWhenFull()
      call("HSET", projectionRunKey(id), "claimedAt", now)
      return { id, archiveMark("") }
    end
  end`,
);

const markArchived = defineScript<null>(
  "mark-projection-archived",
  `${PROJECTIONS_LUA}
  local run = projectionRunKey(ARGV[1])
  if call("HDEL", run, "claimedAt") == 1 then call("HSET", run, "archived", ARGV[2]) end
  -- By the count of writes, workers notice a database that was restored to before this one.
  if tonumber(ARGV[3]) > (tonumber(call("HGET", prefix .. "archive", "writes")) or math.huge) and ARGV[4] == archiveMark("") then
    call("HSET", prefix .. "archive", "writes", ARGV[3])
  end`,
);

/** Archives one run that is new or has been adjusted. True if there was one. */
export async function archiveProjectionRun(store: Store, archive: RunArchive): Promise<boolean> {
  const claimed = await claim(store);
  if (!claimed) return false;
  const [runId, generation] = claimed;
  const [run, output] = await Promise.all([findProjectionRun(store, runId), readPackedOutput(store, runId)]);
  if (!run) return true;
  const { writes } = await archive.writeProjection({ ...run, adjustments_version: output.version }, output);
  await markArchived(store, runId, `${generation}${output.version}`, writes, generation);
  return true;
}
