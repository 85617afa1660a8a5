-- Keys and functions that the scripts for projections share.

local running, allRuns = prefix .. "running-projections", prefix .. "all-projection-runs"

local function projectionKey(name) return prefix .. "projection:" .. name end
local function runListKey(name) return prefix .. "projection-runs:" .. name end
local function projectionRunKey(id) return prefix .. "projection-run:" .. id end
-- The plan and the forecasts. They stay only while the run is running or current, for its adjustments.
local function inputsKey(id) return prefix .. "projection-inputs:" .. id end
local function outputKey(id) return prefix .. "projection-output:" .. id end

local function isRunning(id)
  return id and call("HGET", projectionRunKey(id), "state") == "running"
end

local function forgetFormerSettings(projection)
  call("HDEL", projection, "formerAdjustments", "formerDataset", "formerOptions")
end

local function restoreFormerSettings(projection)
  local former = call("HMGET", projection, "formerAdjustments", "formerDataset", "formerOptions", "adjustments", "current")
  if not former[1] then return end
  forgetFormerSettings(projection)
  call("HSET", projection, "adjustments", former[1], "dataset", former[2], "options", former[3])
  if former[1] == former[4] then return end
  -- A version is never used twice. The current run's figures are those of the restored adjustments.
  local version = call("HINCRBY", projection, "version", 1)
  call("HSET", projectionRunKey(former[5]), "version", version)
  call("HSET", outputKey(former[5]), "version", version)
end

-- Ends a run that has no figures, and takes its parts off the queue.
local function stopRun(id, state, reason)
  if not isRunning(id) then return end
  call("DEL", inputsKey(id))
  call("SREM", running, id)
  restoreFormerSettings(projectionKey(call("HGET", projectionRunKey(id), "projection")))
  call("HSET", projectionRunKey(id), "state", state, "finishedAt", now)
  if reason then call("HSET", projectionRunKey(id), "error", reason) end
  for part = 0, call("HGET", projectionRunKey(id), "parts") - 1 do
    local jobState = takeQueued(projectionParts, id .. "-" .. part)
    if jobState then removeJob(projectionParts, id .. "-" .. part, jobState) end
  end
end

local function removeProjectionRun(name, id)
  call("DEL", projectionRunKey(id), inputsKey(id), outputKey(id))
  call("LREM", runListKey(name), -1, id)
  call("ZREM", allRuns, id)
end

-- What the run's field "archived" holds once the archive has its present figures. The archive's generation rises when
-- the database is replaced or restored.
local function archiveMark(version)
  return (call("HGET", prefix .. "archive", "generation") or "0") .. ":" .. version
end

local function awaitsArchive(id)
  local fields = call("HMGET", projectionRunKey(id), "version", "archived")
  return fields[1] and fields[2] ~= archiveMark(fields[1])
end
