-- Ends a job in one step: its run, its history entry, its batch's counts, the metrics and the published result.
-- The run is the proof that this has happened. So a job that runs again after a crash publishes nothing, even if a
-- consumer has removed its result. Gives the status and the failure of `Ending` in end-job.ts.
local id, source, token, name, entry, result, standard, observed = unpack(ARGV, 1, 8)
local facts = cjson.decode(ARGV[9])

-- How long the canceller of a job without a batch has to fail it in BullMQ. After that the job stalls and fails.
local CANCEL_LOCK_MS = 30000

-- While this worker held the job, the job was added anew, or Redis lost it and it will be sent again.
local function isOutdated()
  if lockHolder(jobs, id) == token then return false end
  local job = readJob(jobs, id)
  return not job or job.createdAt ~= facts.createdAt
end

-- A job that runs again after a crash has stalled once more. One that an operator retries has not.
local function isRetryByOperator(run)
  return source == "worker" and run.status ~= COMPLETED and facts.createdAt == run.createdAt
    and facts.stalls == run.stalls and token ~= run.token
end

-- A producer has given a removed job's id to a new job. A batch's cancellation may not know when its job was added.
local function reusesId(run)
  return facts.createdAt > run.createdAt and not (source == "cancel" and facts.batch)
end

-- Gives the result's id on the result queue, or "". "replaced" is the run of the failure that was retried.
local function publish(replaced, revision)
  if facts.deliver == "batch" then return "" end
  if replaced and select(2, readFailure(id)) == result then return replaced.resultId end
  if facts.deliver == "outbox" then
    call("LPUSH", prefix .. "outbox", result)
    return ""
  end
  if replaced and replaceResult(replaced.resultId, name, result) then return replaced.resultId end
  return queueResult(id, name, result, revision, facts.deliver == "caller" and not replaced)
end

local function updateBatch(replaced)
  if replaced then call("DEL", retryKey(id)) end
  local label = facts.status ~= COMPLETED and readOwnField(jobs, id, "label")
  if label then
    keepForRetry(id, readJobName(jobs, id), readJobData(jobs, id), label, readJob(jobs, id).priority, facts.retentionMs)
  end
  -- Reopening a run has already taken it out of its count.
  local formerStatus = replaced and not replaced.reopened and replaced.status
  countInBatch(facts.batch, id, facts.status, formerStatus, facts.retentionMs)
end

local function record(replaced, revision)
  local state = { status = facts.status, createdAt = facts.createdAt, stalls = facts.stalls, token = token,
    predictorId = facts.predictorId, resultId = publish(replaced, revision), revision = revision }
  writeRun(id, state, { entry = entry, result = result, standard = standard, observed = observed }, facts.retention, replaced)
  if facts.batch then updateBatch(replaced) end
  for counter, amount in pairs(facts.metrics) do call("HINCRBY", prefix .. "metrics", counter, amount) end
  return { "recorded", facts.status ~= COMPLETED and (standard ~= "" and standard or result) }
end

local function endJob(run)
  if not run then return record(nil, 0) end
  if run.reopened or isRetryByOperator(run) then return record(run, run.revision + 1) end
  if reusesId(run) then
    renameRun(id, run)
    return record(nil, run.revision + 1)
  end
  if source == "worker" and facts.stalls > run.stalls then call("HSET", runKey(id), "stalls", facts.stalls, "token", token) end
  return { "repeated", run.status ~= COMPLETED and (readFailure(id)) }
end

local function cancelJob(run)
  -- A job that waits although it has completed has stalled just after its end, and a worker will mark it completed.
  if run and run.status == COMPLETED and not reusesId(run) then return { "skipped" } end
  local exists = readJob(jobs, id)
  if exists and not takeQueued(jobs, id) or not exists and not facts.batch then return { "skipped" } end
  local ending = endJob(run)
  -- A batch has its own copy for a retry. Any other job goes among the failed, where the dashboard can retry it.
  if facts.batch then failAndDeleteJob(jobs, id, facts.failedReason) else makeActive(jobs, id, token, CANCEL_LOCK_MS) end
  return ending
end

allowWritesWhenFull()
if source == "cancel" then return cancelJob(readRunState(id)) end
if source == "worker" and isOutdated() then return { "skipped" } end
return endJob(readRunState(id))
