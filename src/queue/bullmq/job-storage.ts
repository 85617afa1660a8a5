import { FORMAT_VERSION } from "../format.ts";
import { QUEUE_NAMES } from "../keys.ts";

/**
 * Lua functions that write BullMQ 6's own data layout. BullMQ's `add` cannot be made conditional on other keys,
 * and exactly-once delivery needs that. This is the only file that knows how a job is stored.
 */
export const BULLMQ_LUA = `
local jobs = prefix .. "${QUEUE_NAMES.jobs}:"
local results = prefix .. "${QUEUE_NAMES.results}:"
local PRIORITY_STEP = 0x100000000
local DELAY_STEP = 0x1000

local function emit(queue, event, id, ...)
  call("XADD", queue .. "events", "MAXLEN", "~", 10000, "*", "event", event, "jobId", id, ...)
end

local function wakeWorkers(queue)
  call("ZADD", queue .. "marker", 0, "0")
end

local function storeJob(queue, id, name, data, ...)
  call("HSET", queue .. id, "name", name, "data", data, "opts", '{"attempts":0}', "timestamp", now,
    "delay", 0, "priority", 0, "format", ${FORMAT_VERSION}, ...)
  emit(queue, "added", id, "name", name)
end

local function makeWaiting(queue, id, priority, toFront)
  if priority == 0 then
    call(toFront and "RPUSH" or "LPUSH", queue .. "wait", id)
  else
    local place = toFront and 0 or call("INCR", queue .. "pc") % PRIORITY_STEP
    call("ZADD", queue .. "prioritized", priority * PRIORITY_STEP + place, id)
    call("HSET", queue .. id, "priority", priority)
  end
  emit(queue, "waiting", id)
  wakeWorkers(queue)
end

local function makeDelayed(queue, id, dueAt)
  call("ZADD", queue .. "delayed", dueAt * DELAY_STEP, id)
  call("ZADD", queue .. "marker", "LT", dueAt, "1")
end

local function dueJobs(queue, most)
  return call("ZRANGEBYSCORE", queue .. "delayed", 0, (now + 1) * DELAY_STEP - 1, "LIMIT", 0, most)
end

local function countAtPriority(queue, priority)
  return call("ZCOUNT", queue .. "prioritized", priority * PRIORITY_STEP, (priority + 1) * PRIORITY_STEP - 1)
end

local function countUnfinished(queue)
  return call("LLEN", queue .. "wait") + call("ZCARD", queue .. "prioritized")
    + call("ZCARD", queue .. "delayed") + call("LLEN", queue .. "active")
end

-- Takes a job out of line. False if it is running or finished.
local function withdraw(queue, id)
  return call("ZREM", queue .. "prioritized", id) + call("ZREM", queue .. "delayed", id) > 0
    or call("LREM", queue .. "wait", -1, id) > 0
end

-- Gives up the lock on a running job. False if the token no longer holds it.
local function unlock(queue, id, token)
  if call("GET", queue .. id .. ":lock") ~= token then return false end
  call("DEL", queue .. id .. ":lock")
  call("SREM", queue .. "stalled", id)
  call("HINCRBY", queue .. id, "ats", -1)
  return call("LREM", queue .. "active", 1, id) > 0
end

local function deleteJob(queue, id)
  call("DEL", queue .. id, queue .. id .. ":logs")
end
`;
