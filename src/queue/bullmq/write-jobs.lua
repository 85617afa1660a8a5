-- Functions that write BullMQ's keys and events as its own calls do.

local DEFAULT_MAX_EVENTS = 10000
local settingsByQueue = {}

-- Read once for each run of a script.
local function queueSettings(queue)
  if not settingsByQueue[queue] then
    local fields = call("HMGET", queue .. "meta", "paused", "opts.maxLenEvents")
    settingsByQueue[queue] = { paused = fields[1], maxEvents = fields[2] or DEFAULT_MAX_EVENTS }
  end
  return settingsByQueue[queue]
end

local function emit(queue, event, id, ...)
  call("XADD", queue .. "events", "MAXLEN", "~", queueSettings(queue).maxEvents, "*", "event", event, "jobId", id, ...)
end

-- Stores a job without queueing it. "options" is JSON, and further arguments are the service's own fields.
local function storeJob(queue, id, name, data, options, ...)
  call("HSET", queue .. id, "name", name, "data", data, "opts", options or '{"attempts":0}', "timestamp", now,
    "delay", "0", "priority", "0", "format", JOB_FORMAT, ...)
  emit(queue, "added", id, "name", name)
end

local function updateJob(queue, id, name, data)
  call("HSET", queue .. id, "name", name, "data", data)
end

-- Does nothing if the job is gone.
local function writeOwnFields(queue, id, ...)
  if call("EXISTS", queue .. id) == 1 then call("HSET", queue .. id, ...) end
end

-- Queues a job that is in no state. "formerState" is left out for a new job.
local function makeWaiting(queue, id, priority, toFront, formerState)
  if priority == 0 then
    call(toFront and "RPUSH" or "LPUSH", queue .. "wait", id)
  else
    local place = toFront and 0 or call("INCR", queue .. "pc") % PRIORITY_STEP
    call("ZADD", queue .. "prioritized", priority * PRIORITY_STEP + place, id)
    call("HSET", queue .. id, "priority", priority)
  end
  if formerState then emit(queue, "waiting", id, "prev", formerState) else emit(queue, "waiting", id) end
  -- Idle workers block on the marker.
  if not queueSettings(queue).paused then call("ZADD", queue .. "marker", "0", "0") end
end

-- Delays a job that is in no state.
local function makeDelayed(queue, id, delayMs)
  local dueAt = now + delayMs
  local first, last = dueAt * DELAY_STEP, (dueAt + 1) * DELAY_STEP - 1
  local taken = call("ZREVRANGEBYSCORE", queue .. "delayed", last, first, "WITHSCORES", "LIMIT", 0, 1)[2]
  call("ZADD", queue .. "delayed", taken and math.min(taken + 1, last) or first, id)
  call("HSET", queue .. id, "delay", delayMs)
  emit(queue, "delayed", id, "delay", dueAt)
  call("ZADD", queue .. "marker", "LT", dueAt, "1")
end

-- Takes a job out of the delayed ones. False if it is not among them.
local function takeDelayed(queue, id)
  return call("ZREM", queue .. "delayed", id) == 1
end

local function promoteToFront(queue, id)
  if not takeDelayed(queue, id) then return end
  writeOwnFields(queue, id, "delay", 0)
  makeWaiting(queue, id, 0, true, "delayed")
end

-- Lets a prioritized job start before the other prioritized ones. It keeps its priority for a later attempt.
local function advanceJob(queue, id)
  call("ZREM", queue .. "prioritized", id)
  call("LPUSH", queue .. "wait", id)
end

-- Takes the oldest jobs without a priority out of the queue, and gives their ids.
local function takeWaiting(queue, most)
  return call("RPOP", queue .. "wait", most) or {}
end

-- Takes a job out of the failed ones. False if it is not among them.
local function takeFailed(queue, id)
  if call("ZREM", queue .. "failed", id) == 0 then return false end
  call("HDEL", queue .. id, "finishedOn")
  return true
end

-- Takes a job out of the queue and gives the state that it had. False if it is running or finished.
local function takeQueued(queue, id)
  return call("ZREM", queue .. "prioritized", id) == 1 and "prioritized" or takeDelayed(queue, id) and "delayed"
    or call("LREM", queue .. "wait", -1, id) > 0 and "wait"
end

-- Takes a job from the worker that fetched it, as if it had never been fetched: the start is not counted, nor does
-- it count against a rate limit. False if the token no longer holds the job's lock.
local function takeActive(queue, id, token)
  if lockHolder(queue, id) ~= token then return false end
  call("DEL", queue .. id .. ":lock")
  call("SREM", queue .. "stalled", id)
  call("HINCRBY", queue .. id, "ats", -1)
  if (tonumber(call("GET", queue .. "limiter")) or 0) > 0 then call("DECR", queue .. "limiter") end
  return call("LREM", queue .. "active", 1, id) > 0
end

-- Makes a job that is in no state active under a lock, so that BullMQ's own `moveToFailed` accepts the token.
local function makeActive(queue, id, token, lockMs)
  call("LPUSH", queue .. "active", id)
  call("SET", queue .. id .. ":lock", token, "PX", lockMs)
end

local function deleteJob(queue, id)
  call("DEL", queue .. id, queue .. id .. ":logs")
end

-- Deletes a job that was taken out of "formerState", and tells listeners so.
local function removeJob(queue, id, formerState)
  deleteJob(queue, id)
  emit(queue, "removed", id, "prev", formerState)
end

-- Deletes a job that is in no state as a failed one. The event ends a producer's `waitUntilFinished`.
local function failAndDeleteJob(queue, id, reason)
  deleteJob(queue, id)
  emit(queue, "failed", id, "failedReason", reason, "prev", "waiting")
end
