-- Stores a run's figures: its first ones, or those after an adjustment. Gives 0 if the adjustments, or the run that they
-- apply to, have changed since they were read. The output's pages fill the rest of ARGV.
local name, id, readVersion, adjustments, summary, previous, refits, overview = unpack(ARGV, 1, 8)
local projection, run = projectionKey(name), projectionRunKey(id)
local stored = call("HMGET", projection, "version", "current", "formerOptions")
local isEdit, version = adjustments ~= "", tonumber(stored[1])
if not isEdit and not isRunning(id) then return 1 end
if stored[1] ~= readVersion or (isEdit and (stored[2] ~= id or stored[3])) then return 0 end

allowWritesWhenFull()
if isEdit then
  version = version + 1
  call("HSET", projection, "adjustments", adjustments, "version", version)
else
  if stored[2] then call("DEL", inputsKey(stored[2])) end
  call("HSET", projection, "current", id)
  forgetFormerSettings(projection)
  call("HSET", run, "state", "finished", "finishedAt", now)
  call("SREM", running, id)
end

local bytes = #overview
call("HSET", inputsKey(id), "previous", previous, "refits", refits)
call("HSET", outputKey(id), "overview", overview, "version", version)
for page = 0, #ARGV - 9 do
  call("HSET", outputKey(id), "page:" .. page, ARGV[9 + page])
  bytes = bytes + #ARGV[9 + page]
end
bytes = math.ceil(bytes * ALLOCATION_FACTOR)
call("HSET", run, "version", version, "summary", summary, "bytes", bytes)
if not isEdit then addUsage("projections", bytes) end
return 1
