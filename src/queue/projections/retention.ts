import { defineScript } from "../script.ts";
import { readArchiveStatus } from "../storage/archive-status.ts";
import type { Store } from "../store.ts";
import { PROJECTIONS_LUA } from "./lua.ts";

export interface Removal {
  /** Runs that started before this time go. */
  before: number;
  dryRun?: boolean;
  /** Also remove runs that the archive does not have yet. */
  unarchived?: boolean;
  /** The archive cannot confirm what it has, so every finished run counts as unarchived. */
  isArchiveAway?: boolean;
}

const removeOld = defineScript<[runs: number, bytes: number, keptUnarchived: number]>(
  "remove-old-projection-runs",
  `${PROJECTIONS_LUA}
  local before, isDryRun, keepsUnarchived = ARGV[1], ARGV[2] == "1", ARGV[3] == "1"
  local runs, bytes, kept = 0, 0, 0
  for _, id in ipairs(call("ZRANGEBYSCORE", allRuns, 0, before)) do
    local run = call("HMGET", projectionRunKey(id), "projection", "bytes", "version")
    local newest = call("HMGET", projectionKey(run[1] or ""), "latest", "current")
    if id ~= newest[1] and id ~= newest[2] then
      if keepsUnarchived and (awaitsArchive(id) or (ARGV[4] == "1" and run[3])) then kept = kept + 1
      else
        runs, bytes = runs + 1, bytes + (run[2] or 0)
        if not isDryRun then removeProjectionRun(run[1] or "", id) end
      end
    end
  end
  return { runs, bytes, kept }`,
);

/** Removes runs by age. A projection's latest run and its current one stay, however old they are. */
export async function removeOldProjectionRuns(
  store: Store,
  { before, dryRun = false, unarchived = false, isArchiveAway = false }: Removal,
): Promise<{ runs: number; bytes: number; keptUnarchived: number }> {
  // A process that was started without DATABASE_URL must not drop what the others have yet to archive.
  const keepsUnarchived = !unarchived && (isArchiveAway || (await readArchiveStatus(store)) !== null);
  const [runs, bytes, keptUnarchived] = await removeOld(
    store,
    before,
    Number(dryRun),
    Number(keepsUnarchived),
    Number(isArchiveAway),
  );
  return { runs, bytes, keptUnarchived };
}

export async function expireProjectionRuns(store: Store): Promise<void> {
  await removeOldProjectionRuns(store, { before: Date.now() - store.projectionRetentionMs });
}
