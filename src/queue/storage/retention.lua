-- Functions that decide how long a stored run stays. They need those of bullmq/ and runs/write-run.lua.

-- An expiry that is this close to the right one is left alone, so that a sweep mostly writes nothing.
local EXPIRY_TOLERANCE_MS = 1000

-- Makes a key expire at "time", or never if that is nil.
local function setExpiry(key, time)
  if not time then return call("PERSIST", key) end
  local left = call("PTTL", key)
  if left == -1 or (left >= 0 and math.abs(now + left - time) > EXPIRY_TOLERANCE_MS) then call("PEXPIREAT", key, time) end
end

-- A run's "archived" field has the generation in which it was written. The generation rises when the database is
-- replaced or restored, and every run then counts as unarchived again.
local knownGeneration
local function archiveGeneration()
  knownGeneration = knownGeneration or call("HGET", prefix .. "archive", "generation") or "0"
  return knownGeneration
end

-- Milliseconds since 1970 of an entry's finished_at. The year is counted from March, so that a leap day comes last.
local function finishedAtOf(entry)
  local year, month, day, hour, minute, second = string.match(entry, '"finished_at":"(%d+)-(%d+)-(%d+)T(%d+):(%d+):([%d.]+)Z"')
  if not year then return now end
  if tonumber(month) < 3 then year, month = year - 1, month + 12 end
  local leapDays = math.floor(year / 4) - math.floor(year / 100) + math.floor(year / 400)
  local days = 365 * year + leapDays + math.floor((153 * (month - 3) + 2) / 5) + day - 719469
  return math.floor((((days * 24 + hour) * 60 + minute) * 60 + second) * 1000 + 0.5)
end

-- Release 1.0 stored no endedAt. History pages need distinct times, so the id supplies the microseconds if need be.
local function deriveEndedAt(id, predictorId)
  return tonumber(call("ZSCORE", historyKey(predictorId), id))
    or finishedAtOf(call("HGET", runKey(id), "entry") or "") * 1000 + tonumber(string.sub(redis.sha1hex(id), 1, 6), 16) % 1000
end

-- When a batch finished: 0 if there is none, and nil while it runs.
local batchEnds = {}
local function batchFinishedAt(batchId)
  if batchEnds[batchId] == nil then
    local batch = call("HMGET", prefix .. "batch:" .. batchId, "total", "finishedAt")
    batchEnds[batchId] = not batch[1] and 0 or tonumber(batch[2]) or false
  end
  return batchEnds[batchId] or nil
end

-- What retention needs to know of a run. Nil if there is none, or if a later release wrote it.
local function inspectRun(id, retention)
  local fields = call("HMGET", runKey(id), "format", "predictorId", "endedAt", "archived", "reopened", "status")
  if not fields[1] or tonumber(fields[1]) > PACKED_RUN_FORMAT then return nil end
  local endedAt = tonumber(fields[3]) or deriveEndedAt(id, fields[2])
  local isPacked = tonumber(fields[1]) == PACKED_RUN_FORMAT
  local hasTexts = not isPacked or call("EXISTS", packedKey(id)) == 1
  local batchId = string.match(id, "^(.+)%-%d+$")
  local batchEnd = not fields[5] and (not batchId and 0 or batchFinishedAt(batchId))
  return {
    predictorId = fields[2], endedAt = endedAt, endedMs = math.floor(endedAt / 1000), lacksEndedAt = not fields[3],
    succeeded = fields[6] == "succeeded", isPacked = isPacked, hasTexts = hasTexts,
    -- When the run and its batch had both ended. False while the batch runs or the job is being retried.
    closedAt = batchEnd and math.max(batchEnd, math.floor(endedAt / 1000)),
    -- A run in unarchived-runs is kept even by a process without DATABASE_URL.
    awaitsArchive = call("ZSCORE", unarchived, id) or (retention.redisCopyMs and hasTexts and fields[4] ~= archiveGeneration()),
  }
end

-- Gives a run the expiry that the settings ask for, and lines it up for packing and archiving if it needs them.
local function applyRetention(id, retention)
  local run = inspectRun(id, retention)
  if not run then return end
  if run.lacksEndedAt then
    call("HSET", runKey(id), "endedAt", run.endedAt)
    call("ZADD", unpacked, "NX", run.endedMs, id)
  end

  local recordExpiry, textsExpiry
  if run.awaitsArchive then
    call("ZADD", unarchived, "NX", run.endedMs, id)
  elseif retention.redisCopyMs then
    recordExpiry, textsExpiry = run.closedAt and run.closedAt + retention.jobMs, run.endedMs + retention.redisCopyMs
  elseif run.closedAt then
    local isInHistory = run.hasTexts and call("ZSCORE", historyKey(run.predictorId), id)
    recordExpiry = math.max(run.closedAt + retention.jobMs, isInHistory and run.endedMs + retention.historyMs or 0)
    textsExpiry = recordExpiry
  end
  setExpiry(runKey(id), recordExpiry)
  if run.isPacked then setExpiry(packedKey(id), textsExpiry) end
  if run.succeeded or not run.closedAt then return end
  setExpiry(prefix .. "retry:" .. id, run.closedAt + retention.jobMs)
  -- Retried without its run, a failed job would be counted twice.
  if recordExpiry and recordExpiry <= now and takeFailed(jobs, id) then deleteJob(jobs, id) end
end

-- Looks at the next page of this deployment's keys, and calls visitors[kind](name, key) for each "prefix:kind:name".
-- Gives the cursor of the page after it, which is "0" at the end.
local function visitKeys(cursor, visitors)
  local page = call("SCAN", cursor, "MATCH", prefix .. "*", "COUNT", 1000)
  for _, key in ipairs(page[2]) do
    local kind, name = string.match(key, "^([^:]+):(.*)$", #prefix + 1)
    if visitors[kind] then visitors[kind](name, key) end
  end
  return page[1]
end
