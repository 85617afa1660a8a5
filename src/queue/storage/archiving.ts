// Copies runs to the archive. A run leaves the backlog only after its row is committed, and writing a row twice changes
// nothing, so each run arrives exactly once wherever a worker is killed.
import { isUnavailable, StoreError } from "../errors.ts";
import type { RunArchive } from "../runs/archive.ts";
import { unpackRun } from "../runs/packing/index.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { claimRuns } from "./backlog.ts";
import { packRuns } from "./pack.ts";
import { RETENTION_LUA, retentionArgument } from "./retention.ts";

const ARCHIVE_LUA = `${RETENTION_LUA}
local archive = prefix .. "archive"
allowWritesWhenFull()
`;

const noteTry = defineScript<null>(
  "note-archive-try",
  `${ARCHIVE_LUA}
  call("HSET", archive, "triedAt", now)
  if ARGV[1] ~= "" then
    call("HSET", archive, "error", ARGV[1])
  -- A refused run is tried again later, and the failure stands until then.
  elseif ARGV[2] == "1" or call("EXISTS", unarchived) == 0 then
    call("HDEL", archive, "error")
  end`,
);

// Of the workers that notice the same change of database, only the first raises the generation.
const adoptDatabase = defineScript<string>(
  "adopt-database",
  `${ARCHIVE_LUA}
  local generation, id, writes, isFirst = unpack(ARGV)
  if archiveGeneration() ~= generation then return generation end
  call("HSET", archive, "id", id, "writes", writes)
  return isFirst == "1" and generation or tostring(call("HINCRBY", archive, "generation", 1))`,
);

const markArchived = defineScript<null>(
  "mark-archived",
  `${ARCHIVE_LUA}
  local retention, generation, writes = cjson.decode(ARGV[1]), ARGV[2], tonumber(ARGV[3])
  if generation ~= archiveGeneration() then return end
  if writes > (tonumber(call("HGET", archive, "writes")) or 0) then call("HSET", archive, "writes", writes) end
  for i = 4, #ARGV, 2 do
    local id = ARGV[i]
    -- A retry may have replaced the run since it was read. The new one stays in the backlog.
    local endedAt, predictorId = unpack(call("HMGET", runKey(id), "endedAt", "predictorId"))
    if endedAt == ARGV[i + 1] then
      call("HSET", runKey(id), "archived", generation)
      call("ZREM", unarchived, id)
      if call("ZCARD", historyKey(predictorId)) > retention.historyRuns then call("ZREM", historyKey(predictorId), id) end
      applyRetention(id, retention)
    end
  end`,
);

/** The generation to mark runs with. It rises if the database is another one, or was restored from a backup. */
export async function checkDatabase(store: Store, archive: RunArchive): Promise<string> {
  // Redis is read first: a write that it knows of has been committed.
  const [id, writes, stored] = await store.redis.hmget(store.keys.archive, "id", "writes", "generation");
  const progress = await archive.readProgress();
  const generation = stored ?? "0";
  if (progress.id === id && progress.writes >= Number(writes)) return generation;
  return adoptDatabase(store, generation, progress.id, progress.writes, Number(id === null));
}

async function copyPage(store: Store, archive: RunArchive): Promise<{ written: number; hasMore: boolean }> {
  const generation = await checkDatabase(store, archive);
  const { runs, hasMore } = await claimRuns(store, "unarchived");
  if (runs.length === 0) return { written: 0, hasMore };
  const packed = await packRuns(store, runs);
  const { progress, refused } = await archive.write(
    runs.map((run, at) => ({ ...run, packed: packed[at], texts: run.texts ?? unpackRun(packed[at]) })),
  );
  const written = runs.filter(({ id }) => !refused.has(id));
  const fields = written.flatMap(({ id, endedAt }) => [id, endedAt]);
  if (progress) await markArchived(store, retentionArgument(store), generation, progress.writes, ...fields);
  for (const [id, reason] of refused) {
    throw new StoreError("unavailable", `The archive refuses the run of job ${JSON.stringify(id)} (${reason}).`);
  }
  return { written: written.length, hasMore };
}

/** Archives the next page of runs, and records how that went for `readArchiveStatus`. True if there may be more. */
export async function archivePage(store: Store, archive: RunArchive): Promise<boolean> {
  try {
    const { written, hasMore } = await copyPage(store, archive);
    await noteTry(store, "", Number(written > 0));
    return hasMore;
  } catch (error) {
    if (isUnavailable(error)) await noteTry(store, error.message, 0);
    throw error;
  }
}

/** Applies the archive's own retention. */
export async function expireArchivedRuns(store: Store): Promise<void> {
  const { archive, archiveRetentionMs } = store;
  if (!archive || !archiveRetentionMs) return;
  // A removal counts as a write, which could hide that the database was restored.
  await checkDatabase(store, archive);
  await archive.removeBefore(Date.now() - archiveRetentionMs);
}
