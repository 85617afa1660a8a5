import { BATCH_COUNTS_LUA } from "../batches/counts.ts";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { FORMAT_VERSION } from "../format.ts";
import { defineScript } from "../script.ts";

/** How long a result stays off the queue while the caller of /calculate takes it. */
const CALLER_HOLD_MS = 5_000;

/**
 * Ends a job in one step: its record, its history entry, its batch's counts, the metrics and the published result.
 * The record is the proof that this has happened, so a job that runs again after a crash publishes nothing, even if a
 * consumer has removed its result. Gives the result that stands if it is a failure.
 */
export const endJobScript = defineScript<string | null>(
  "end-job",
  `${BULLMQ_LUA}${BATCH_COUNTS_LUA}
local id, source, token, name, entry, result, standard, observed = unpack(ARGV, 1, 8)
local facts = cjson.decode(ARGV[9])
local run = prefix .. "run:" .. id

-- A full Redis lets a script go on once it has written, and accepted work must be able to finish.
call("DEL", prefix .. "nothing")

local function historyOf(predictorId)
  return prefix .. "history:" .. predictorId
end

local function readPrior()
  local fields = call("HMGET", run, "status", "createdAt", "stalls", "token", "reopened", "predictorId", "resultId", "revision")
  return fields[1] and {
    status = fields[1], createdAt = tonumber(fields[2]), stalls = tonumber(fields[3]), token = fields[4],
    reopened = fields[5], predictorId = fields[6], resultId = fields[7], revision = tonumber(fields[8]),
  }
end

-- A crash makes a job stall before it runs again; a retry in the dashboard does not.
local function isRetryByOperator(prior)
  return source == "worker" and prior.status ~= "succeeded" and facts.createdAt == prior.createdAt
    and facts.stalls == prior.stalls and token ~= prior.token
end

-- A producer has used an old job's id for a new job. The old record stays in the history under another key.
local function archive(prior)
  local archivedId = id .. ":" .. prior.createdAt
  call("RENAME", run, prefix .. "run:" .. archivedId)
  local place = call("ZSCORE", historyOf(prior.predictorId), id)
  if place then
    call("ZADD", historyOf(prior.predictorId), place, archivedId)
    call("ZREM", historyOf(prior.predictorId), id)
  end
end

local function publish(replaced, revision)
  if facts.deliver == "batch" then return "" end
  if replaced and call("HGET", run, "result") == result then return replaced.resultId end
  if facts.deliver == "outbox" then
    call("LPUSH", prefix .. "outbox", result)
    return ""
  end
  if replaced then
    local former = call("HMGET", results .. replaced.resultId, "timestamp", "processedOn", "leased")
    if former[1] and not former[2] and not former[3] then
      call("HSET", results .. replaced.resultId, "name", name, "data", result)
      return replaced.resultId
    end
  end
  local resultId = "result-" .. id
  if revision > 0 or call("EXISTS", results .. resultId) == 1 then resultId = resultId .. "-" .. now .. "-" .. revision end
  storeJob(results, resultId, name, result, "calcJob", id)
  if facts.deliver == "caller" and not replaced then makeDelayed(results, resultId, now + ${CALLER_HOLD_MS})
  else makeWaiting(results, resultId, 0, false) end
  return resultId
end

local function addToHistory()
  local history = historyOf(facts.predictorId)
  call("ZADD", history, nowMicroseconds, id)
  call("ZREMRANGEBYSCORE", history, 0, nowMicroseconds - facts.historyMs * 1000)
  local excess = call("ZCARD", history) - facts.historyRuns
  if excess > 0 then
    local dropped = call("ZPOPMIN", history, math.min(excess, 100))
    for i = 1, #dropped, 2 do
      call("PEXPIREAT", prefix .. "run:" .. dropped[i], math.floor(dropped[i + 1] / 1000) + facts.retentionMs)
    end
  end
  call("PEXPIRE", history, facts.historyMs)
end

-- The dashboard keeps few failed jobs, so a batch keeps its own copy of what it may be asked to retry.
local function keepForRetry()
  local job = call("HMGET", jobs .. id, "name", "data", "label", "priority")
  if not (job[2] and job[3]) then return end
  call("HSET", prefix .. "retry:" .. id, "format", ${FORMAT_VERSION}, "name", job[1], "data", job[2], "label", job[3], "priority", job[4])
  call("PEXPIRE", prefix .. "retry:" .. id, facts.retentionMs)
end

-- The job was put in line anew, or Redis forgot it and it will be sent again, while a worker still held the old one.
local function isOutdated()
  if call("GET", jobs .. id .. ":lock") == token then return false end
  local job = call("HMGET", jobs .. id, "timestamp", "processedOn")
  return not (job[1] or job[2]) or math.floor(tonumber(job[1]) or 0) ~= facts.createdAt
end

if source == "worker" and isOutdated() then return false end
local prior = readPrior()
local replaced = nil
if prior then
  if prior.reopened or isRetryByOperator(prior) then
    replaced = prior
  elseif source ~= "cancel" and facts.createdAt > prior.createdAt then
    archive(prior)
  else
    if source == "worker" and facts.stalls > prior.stalls then call("HSET", run, "stalls", facts.stalls, "token", token) end
    return prior.status ~= "succeeded" and (call("HGET", run, "standard") or call("HGET", run, "result"))
  end
end
if source == "cancel" and call("EXISTS", jobs .. id) == 1 and not withdraw(jobs, id) then return false end

local revision = prior and prior.revision + 1 or 0
local resultId = publish(replaced, revision)
if replaced then
  call("ZREM", historyOf(replaced.predictorId), id)
  call("DEL", run, prefix .. "retry:" .. id)
end
call("HSET", run, "format", ${FORMAT_VERSION}, "status", facts.status, "createdAt", facts.createdAt, "stalls", facts.stalls,
  "token", token, "predictorId", facts.predictorId, "resultId", resultId, "revision", revision, "entry", entry, "result", result)
if standard ~= "" then call("HSET", run, "standard", standard) end
if observed ~= "" then call("HSET", run, "observed", observed) end
call("PEXPIRE", run, facts.predictorId == "" and facts.retentionMs or math.max(facts.retentionMs, facts.historyMs))
if facts.predictorId ~= "" then addToHistory() end

if facts.batch then
  if facts.status ~= "succeeded" then keepForRetry() end
  countInBatch(facts.batch, facts.status, replaced and not replaced.reopened and replaced.status, facts.retentionMs)
end
if source == "cancel" then deleteJob(jobs, id) end
for counter, amount in pairs(facts.metrics) do call("HINCRBY", prefix .. "metrics", counter, amount) end
return facts.status ~= "succeeded" and (standard ~= "" and standard or result)`,
);
