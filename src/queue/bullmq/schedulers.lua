-- Functions for job schedulers. A scheduler holds the time of its next run, and that run is a delayed job.
local queue, schedulerId = prefix .. ARGV[1] .. ":", ARGV[2]

-- Checks that the job is really in a list or set, since one that is in none never runs.
local function describeJob(id)
  local job = readJob(queue, id)
  if not job then return { state = "missing" } end
  local dueAt = delayedUntil(queue, id)
  local state = job.finishedAt and "finished" or dueAt and "delayed"
    or call("LPOS", queue .. "active", id) and "active"
    or (call("LPOS", queue .. "wait", id) or call("ZSCORE", queue .. "prioritized", id)) and "waiting" or "missing"
  return { state = state, createdAt = job.createdAt, dueAt = dueAt or nil, hasStarted = job.startedAt ~= false }
end

local function readScheduler()
  local next = call("ZSCORE", queue .. "repeat", schedulerId)
  if not next then return false end
  local fields = call("HMGET", queue .. "repeat:" .. schedulerId, "pattern", "tz")
  local job = describeJob("repeat:" .. schedulerId .. ":" .. next)
  return cjson.encode({ pattern = fields[1] or nil, timezone = fields[2] or nil, next = tonumber(next), job = job })
end

-- False if the job is running.
local function freeJobId(id)
  if describeJob(id).state == "active" then return false end
  takeQueued(queue, id)
  takeFailed(queue, id)
  call("ZREM", queue .. "completed", id)
  deleteJob(queue, id)
  return true
end
