-- Functions that keep a batch's counts. A batch is open while it has unfinished jobs, and expires only once closed.

-- The time left is estimated from the pace over the last one or two of these.
local PACE_WINDOW_MS = 5000

local function batchKey(batchId)
  return prefix .. "batch:" .. batchId
end

-- The label of each unfinished job by its id, so that a job that is removed from the queue can still be named.
local function pendingKey(batchId)
  return prefix .. "batch-pending:" .. batchId
end

-- A copy of a failed job for the batch's retry, since the dashboard keeps only the newest failed jobs.
local function retryKey(jobId)
  return prefix .. "retry:" .. jobId
end

local function keepForRetry(jobId, name, data, label, priority, retentionMs)
  call("HSET", retryKey(jobId), "format", BATCH_FORMAT, "name", name, "data", data, "label", label, "priority", priority)
  call("PEXPIRE", retryKey(jobId), retentionMs)
end

local function holdBatchOpen(batchId)
  call("PERSIST", batchKey(batchId))
  call("HDEL", batchKey(batchId), "finishedAt")
  call("SADD", prefix .. "open-batches", batchId)
end

local function closeBatch(batchId, retentionMs)
  local batch = batchKey(batchId)
  call("HSET", batch, "finishedAt", now)
  call("HDEL", batch, "paceAt", "paceDone", "markAt", "markDone")
  call("PEXPIRE", batch, retentionMs)
  call("SREM", prefix .. "open-batches", batchId)
end

-- "formerStatus" is given for a job that the batch has counted before.
local function countInBatch(batchId, jobId, status, formerStatus, retentionMs)
  local batch = batchKey(batchId)
  call("HDEL", pendingKey(batchId), jobId)
  local fields = call("HMGET", batch, "enqueued", COMPLETED_COUNT, "failed", "cancelled", "markAt", "markDone")
  local enqueued, markAt, markDone = tonumber(fields[1]), fields[5], fields[6]
  if not enqueued then return end
  call("HINCRBY", batch, status, "1")
  if formerStatus then call("HINCRBY", batch, formerStatus, "-1") end
  local done = fields[2] + fields[3] + fields[4] + (formerStatus and 0 or 1)
  if done >= enqueued then
    closeBatch(batchId, retentionMs)
  elseif not markAt or now - markAt > PACE_WINDOW_MS then
    call("HSET", batch, "paceAt", markAt or now, "paceDone", markDone or done, "markAt", now, "markDone", done)
  end
end
