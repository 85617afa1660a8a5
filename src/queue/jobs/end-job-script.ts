import { BATCH_COUNTS_LUA } from "../batches/counts.ts";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { FORMAT_VERSION } from "../format.ts";
import { WRITE_RUN_LUA } from "../runs/write-run.ts";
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
  `${BULLMQ_LUA}${BATCH_COUNTS_LUA}${WRITE_RUN_LUA}
local id, source, token, name, entry, result, standard, observed = unpack(ARGV, 1, 8)
local facts = cjson.decode(ARGV[9])

-- A full Redis lets a script go on once it has written, and accepted work must be able to finish.
call("DEL", prefix .. "nothing")

-- A crash makes a job stall before it runs again; a retry in the dashboard does not.
local function isRetryByOperator(prior)
  return source == "worker" and prior.status ~= "succeeded" and facts.createdAt == prior.createdAt
    and facts.stalls == prior.stalls and token ~= prior.token
end

local function publish(replaced, revision)
  if facts.deliver == "batch" then return "" end
  if replaced and select(2, readFailure(id)) == result then return replaced.resultId end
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
local prior = readRunState(id)
local replaced = nil
if prior then
  if prior.reopened or isRetryByOperator(prior) then
    replaced = prior
  elseif source ~= "cancel" and facts.createdAt > prior.createdAt then
    renameRun(id, prior)
  else
    if source == "worker" and facts.stalls > prior.stalls then call("HSET", runKey(id), "stalls", facts.stalls, "token", token) end
    return prior.status ~= "succeeded" and (readFailure(id))
  end
end
if source == "cancel" and call("EXISTS", jobs .. id) == 1 and not withdraw(jobs, id) then return false end

local revision = prior and prior.revision + 1 or 0
local resultId = publish(replaced, revision)
if replaced then call("DEL", prefix .. "retry:" .. id) end
local state = { status = facts.status, createdAt = facts.createdAt, stalls = facts.stalls, token = token,
  predictorId = facts.predictorId, resultId = resultId, revision = revision }
writeRun(id, state, { entry = entry, result = result, standard = standard, observed = observed }, facts.retention, replaced)

if facts.batch then
  if facts.status ~= "succeeded" then keepForRetry() end
  countInBatch(facts.batch, facts.status, replaced and not replaced.reopened and replaced.status, facts.retentionMs)
end
if source == "cancel" then deleteJob(jobs, id) end
for counter, amount in pairs(facts.metrics) do call("HINCRBY", prefix .. "metrics", counter, amount) end
return facts.status ~= "succeeded" and (standard ~= "" and standard or result)`,
);
