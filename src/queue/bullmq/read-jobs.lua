-- Functions that read BullMQ's keys. "queue" is a queue's key prefix, such as `jobs` or `results`.

-- A prioritized job's score is its priority times this, plus its place in the order of arrival.
local PRIORITY_STEP = 0x100000000
-- A delayed job's score is its due time in milliseconds times this, plus its place among those due together.
local DELAY_STEP = 0x1000

-- False if there is no such job. The id may be a caller's text that names one of the queue's own keys.
local function readJob(queue, id)
  if call("TYPE", queue .. id).ok ~= "hash" then return false end
  local fields = call("HMGET", queue .. id, "timestamp", "processedOn", "finishedOn", "priority", "atm", "stc")
  return (fields[1] or fields[2]) and {
    createdAt = math.floor(tonumber(fields[1]) or 0), startedAt = fields[2], finishedAt = fields[3],
    priority = tonumber(fields[4]) or 0, attempts = tonumber(fields[5]) or 0, stalls = tonumber(fields[6]) or 0,
  }
end

local function readJobData(queue, id)
  return call("HGET", queue .. id, "data")
end

local function readJobName(queue, id)
  return call("HGET", queue .. id, "name")
end

-- Why the job failed, and whether the error had a stack trace.
local function readFailedReason(queue, id)
  local fields = call("HMGET", queue .. id, "failedReason", "stacktrace")
  return fields[1] or "", fields[2] ~= "[]"
end

-- The service keeps a few fields of its own on a job, which BullMQ ignores and removes with the job.
local function readOwnField(queue, id, field)
  return call("HGET", queue .. id, field)
end

-- The token of the worker that is running the job, or false.
local function lockHolder(queue, id)
  return call("GET", queue .. id .. ":lock")
end

-- When a delayed job is due, or false if the job is not delayed.
local function delayedUntil(queue, id)
  local score = call("ZSCORE", queue .. "delayed", id)
  return score and math.floor(score / DELAY_STEP)
end

-- "job" is as readJob gives it. A job whose worker has died counts as waiting, since it will run again.
local function jobState(queue, id, job)
  if job.finishedAt then return call("ZSCORE", queue .. "failed", id) and "failed" or "completed" end
  if lockHolder(queue, id) then return "active" end
  return delayedUntil(queue, id) and "delayed" or "waiting"
end

local function isPaused(queue)
  return call("HEXISTS", queue .. "meta", "paused") == 1
end

local function dueJobs(queue, most)
  return call("ZRANGEBYSCORE", queue .. "delayed", 0, (now + 1) * DELAY_STEP - 1, "LIMIT", 0, most)
end

local function failedJobs(queue, since, offset, most)
  return call("ZRANGEBYSCORE", queue .. "failed", since, "+inf", "LIMIT", offset, most)
end

-- The first jobs with a priority from "first" to "last", or from "first" on, in the order in which they will start.
local function prioritizedJobs(queue, most, first, last)
  local highestScore = last and (last + 1) * PRIORITY_STEP - 1 or "+inf"
  return call("ZRANGEBYSCORE", queue .. "prioritized", first * PRIORITY_STEP, highestScore, "LIMIT", 0, most)
end

local function countAtPriority(queue, priority)
  return call("ZCOUNT", queue .. "prioritized", priority * PRIORITY_STEP, (priority + 1) * PRIORITY_STEP - 1)
end

-- The waiting jobs that have no priority, and so start before all that have one.
local function countUnprioritized(queue)
  return call("LLEN", queue .. "wait")
end

local function countUnfinished(queue)
  return countUnprioritized(queue) + call("ZCARD", queue .. "prioritized")
    + call("ZCARD", queue .. "delayed") + call("LLEN", queue .. "active")
end

local function countFailed(queue)
  return call("ZCARD", queue .. "failed")
end

-- Results that no consumer has taken for good, on the result queue or in the outbox.
local function countUncollected()
  return countUnfinished(results) + countFailed(results) + call("LLEN", prefix .. "outbox")
end

-- When a job of `calc-jobs` finished: 0 if there is no such job, and now if it is unfinished.
local function jobFinishedAt(id)
  local job = readJob(jobs, id)
  return job and (tonumber(job.finishedAt) or now) or 0
end
