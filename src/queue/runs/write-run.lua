-- Functions that keep a finished job's record, its "run", and its place in the history. For the script that ends a job.

local function runKey(id)
  return prefix .. "run:" .. id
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

-- A failed run's result in the standard format, and as it was delivered.
local function readFailure(id)
  local texts = call("HMGET", runKey(id), "standard", "result")
  return texts[1] or texts[2], texts[2]
end

-- A producer has used an old job's id for a new job. The old run stays in the history under another id.
local function renameRun(id, state)
  local newId = id .. ":" .. state.createdAt
  call("RENAME", runKey(id), runKey(newId))
  local place = call("ZSCORE", historyKey(state.predictorId), id)
  if place then
    call("ZADD", historyKey(state.predictorId), place, newId)
    call("ZREM", historyKey(state.predictorId), id)
  end
end

local function addToHistory(id, predictorId, retention)
  local history = historyKey(predictorId)
  call("ZADD", history, nowMicroseconds, id)
  call("ZREMRANGEBYSCORE", history, 0, nowMicroseconds - retention.historyMs * 1000)
  local excess = call("ZCARD", history) - retention.historyRuns
  if excess > 0 then
    local dropped = call("ZPOPMIN", history, math.min(excess, 100))
    for i = 1, #dropped, 2 do
      call("PEXPIREAT", runKey(dropped[i]), math.floor(dropped[i + 1] / 1000) + retention.jobMs)
    end
  end
  call("PEXPIRE", history, retention.historyMs)
end

-- "state" is as readRunState gives it, "texts" has the JSON of entry, result, standard and observed, and "retention"
-- comes from retentionOf in write-run.ts. "replaced" is the state of a failed run that this one takes the place of.
local function writeRun(id, state, texts, retention, replaced)
  local run = runKey(id)
  if replaced then
    call("ZREM", historyKey(replaced.predictorId), id)
    call("DEL", run)
  end
  call("HSET", run, "format", RUN_FORMAT, "status", state.status, "createdAt", state.createdAt, "stalls", state.stalls,
    "token", state.token, "predictorId", state.predictorId, "resultId", state.resultId, "revision", state.revision,
    "entry", texts.entry, "result", texts.result)
  if texts.standard ~= "" then call("HSET", run, "standard", texts.standard) end
  if texts.observed ~= "" then call("HSET", run, "observed", texts.observed) end
  call("PEXPIRE", run, state.predictorId == "" and retention.jobMs or math.max(retention.jobMs, retention.historyMs))
  if state.predictorId ~= "" then addToHistory(id, state.predictorId, retention) end
end
