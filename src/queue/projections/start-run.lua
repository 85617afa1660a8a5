-- Saves a projection and queues the parts of a new run. Gives "started", or why not. The parts fill the rest of ARGV.
local name, id, facts, dataset, options, adjustments, schedule, plan = unpack(ARGV, 1, 8)
facts = cjson.decode(facts)
local projection, parts = projectionKey(name), #ARGV - 8
if call("EXISTS", projectionRunKey(id)) == 1 then return "started" end

local stored = call("HMGET", projection, "version", "latest", "adjustments", "dataset", "options", "current")
local version = tonumber(stored[1]) or 0
if version ~= facts.version or isRunning(stored[2]) then return "changed" end
if version == 0 and call("SCARD", prefix .. "projections") >= facts.maxProjections then return "too many" end

-- If this run stops without figures, the settings must again be those of the current run.
if stored[6] and (adjustments ~= stored[3] or dataset ~= stored[4] or options ~= stored[5]) then
  call("HSET", projection, "formerAdjustments", stored[3], "formerDataset", stored[4], "formerOptions", stored[5])
end
call("HSET", projection, "format", PROJECTION_FORMAT, "dataset", dataset, "options", options, "latest", id)
if adjustments ~= stored[3] then call("HSET", projection, "adjustments", adjustments, "version", version + 1) end
if facts.key then call("HSET", projection, "startKey", facts.key, "startRun", id) end
call("SADD", prefix .. "projections", name)

call("HSET", projectionRunKey(id), "format", PROJECTION_FORMAT, "projection", name, "state", "running", "dataset", dataset,
  "datasetVersion", facts.datasetVersion, "schedule", schedule, "total", facts.total, "done", 0, "parts", parts, "createdAt", now)
call("LPUSH", runListKey(name), id)
call("ZADD", allRuns, now, id)
call("SADD", running, id)
call("HSET", inputsKey(id), "plan", plan)
for part = 0, parts - 1 do
  call("HSET", inputsKey(id), "tasks:" .. part, ARGV[9 + part])
  local data = cjson.encode({ format = PROJECTION_FORMAT, run = id, part = part })
  storeJob(projectionParts, id .. "-" .. part, name, data, false)
  -- A part's number is its priority, so a small projection takes turns with a large one instead of waiting for it.
  makeWaiting(projectionParts, id .. "-" .. part, part + 1, false)
end
return "started"
