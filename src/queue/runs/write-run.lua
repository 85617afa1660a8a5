-- Functions that keep a finished job's record, its "run", and its place in the history. stored.ts describes the keys.

-- The runs that wait to be packed and to be archived, by the time at which they ended.
local unpacked, unarchived = prefix .. "unpacked-runs", prefix .. "unarchived-runs"

local function runKey(id)
  return prefix .. "run:" .. id
end

local function packedKey(id)
  return prefix .. "packed-run:" .. id
end

local function historyKey(predictorId)
  return prefix .. "history:" .. predictorId
end

-- The small fields that say how the job ended, or false if it has not.
local function readRunState(id)
  local fields = call("HMGET", runKey(id), "status", "createdAt", "stalls", "token", "reopened", "predictorId", "resultId", "revision")
  return fields[1] and {
    status = fields[1], createdAt = tonumber(fields[2]), stalls = tonumber(fields[3]), token = fields[4],
    reopened = fields[5], predictorId = fields[6], resultId = fields[7], revision = tonumber(fields[8]),
  }
end

-- A failed run's result in the standard format, and as it was delivered. Failures are never packed.
local function readFailure(id)
  local texts = call("HMGET", runKey(id), "standard", "result")
  return texts[1] or texts[2], texts[2]
end

-- A producer has used an old job's id for a new job. The old run stays in the history under another id.
local function renameRun(id, state)
  local newId = id .. ":" .. state.createdAt
  call("RENAME", runKey(id), runKey(newId))
  if call("EXISTS", packedKey(id)) == 1 then call("RENAME", packedKey(id), packedKey(newId)) end
  for _, set in ipairs({ historyKey(state.predictorId), unpacked, unarchived }) do
    local score = call("ZSCORE", set, id)
    if score then
      call("ZADD", set, score, newId)
      call("ZREM", set, id)
    end
  end
end

local function trimHistory(history, retention)
  call("ZREMRANGEBYSCORE", history, 0, nowMicroseconds - retention.historyMs * 1000)
  local excess = call("ZCARD", history) - retention.historyRuns
  if excess > 0 then
    local dropped = call("ZPOPMIN", history, math.min(excess, 100))
    for i = 1, #dropped, 2 do
      local id, expiry = dropped[i], math.floor(dropped[i + 1] / 1000) + retention.jobMs
      -- A run without an expiry is waiting for the archive, or for its batch to finish.
      if call("PTTL", runKey(id)) > 0 then
        call("PEXPIREAT", runKey(id), expiry)
        call("PEXPIREAT", packedKey(id), expiry)
      end
    end
  end
  call("PEXPIRE", history, retention.historyMs)
end

-- "state" is as readRunState gives it, "texts" has the JSON of entry, result, standard and observed, and "retention"
-- comes from retentionOf in write-run.ts. "replaced" is the state of a failed run that this one takes the place of.
local function writeRun(id, state, texts, retention, replaced)
  local run = runKey(id)
  if replaced then
    -- By this the archive knows a retry from another job with the same id.
    local firstCreatedAt = call("HGET", run, "firstCreatedAt") or replaced.createdAt
    call("ZREM", historyKey(replaced.predictorId), id)
    call("DEL", run, packedKey(id))
    call("HSET", run, "firstCreatedAt", firstCreatedAt)
  end
  call("HSET", run, "format", RUN_FORMAT, "status", state.status, "createdAt", state.createdAt, "stalls", state.stalls,
    "token", state.token, "predictorId", state.predictorId, "resultId", state.resultId, "revision", state.revision,
    "endedAt", nowMicroseconds, "entry", texts.entry, "result", texts.result, "observed", texts.observed)
  if texts.standard ~= "" then call("HSET", run, "standard", texts.standard) end
  call("ZADD", unpacked, now, id)
  local history = state.predictorId ~= "" and historyKey(state.predictorId)
  if history then call("ZADD", history, nowMicroseconds, id) end

  -- With an archive, the run gets its expiry once it has been written there.
  if retention.redisCopyMs then
    call("ZADD", unarchived, now, id)
    return
  end
  call("PEXPIRE", run, history and math.max(retention.jobMs, retention.historyMs) or retention.jobMs)
  if history then trimHistory(history, retention) end
end
