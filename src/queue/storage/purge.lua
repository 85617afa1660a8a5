-- Removes the runs on one page of keys that ended by a given time, and the batches that had finished by then.

local retention, options, cursor = cjson.decode(ARGV[1]), cjson.decode(ARGV[2]), ARGV[3]
local counts = { runs = 0, batches = 0, bytes = 0, kept_unarchived = 0, kept_in_use = 0 }
-- While the archive answers for the runs, their records and batches stay, so that batches can still be downloaded.
local keepsRecords = (retention.redisCopyMs or (options.isArchiveAway and not options.unarchived)) and not options.archive
if not options.dryRun then allowWritesWhenFull() end

local function remove(...)
  for _, key in ipairs({ ... }) do
    -- Some hosts do not allow MEMORY, and the figure is only for the report.
    counts.bytes = counts.bytes + (tonumber(redis.pcall("MEMORY", "USAGE", key)) or 0)
  end
  if not options.dryRun then call("DEL", ...) end
end

local function count(name)
  counts[name] = counts[name] + 1
end

-- Each kind of key that is purged, by the word after the prefix.
local visitors = {}

function visitors.run(id, key)
  local run = inspectRun(id, retention)
  if not run or run.endedMs > options.time then return end
  if (run.awaitsArchive or (options.isArchiveAway and run.hasTexts)) and not options.unarchived then return count("kept_unarchived") end

  if keepsRecords and not run.awaitsArchive then
    if not run.isPacked then return count("kept_in_use") end
    if not run.hasTexts then return end
    remove(packedKey(id))
  else
    -- Without its record, a job that can still be cancelled, retried or run again would be counted twice.
    if not run.closedAt or math.max(run.closedAt, jobFinishedAt(id)) > options.time then return count("kept_in_use") end
    remove(key, packedKey(id), prefix .. "retry:" .. id)
  end
  if run.hasTexts then count("runs") end
  if options.dryRun then return end
  for _, set in ipairs({ historyKey(run.predictorId), unpacked, unarchived }) do call("ZREM", set, id) end
end

function visitors.batch(id, key)
  local finishedAt = batchFinishedAt(id)
  if keepsRecords or not finishedAt or finishedAt > options.time then return end
  remove(key)
  count("batches")
end

cursor = visitKeys(cursor, visitors)
if cursor == "0" and not options.dryRun and options.time > (tonumber(call("HGET", usage, "purgedAt")) or 0) then
  call("HSET", usage, "purgedAt", options.time)
end
return { cursor, cjson.encode(counts) }
