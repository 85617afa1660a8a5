-- Functions that put a result on the result queue.

-- How long a result stays off the queue while the caller of /calculate takes it.
local CALLER_DELAY_MS = 5000

-- Gives the result's id. "revision" counts the job's earlier results.
local function queueResult(jobId, name, result, revision, isForCaller)
  local id = "result-" .. jobId
  if revision > 0 or readJob(results, id) then id = id .. "-" .. now .. "-" .. revision end
  storeJob(results, id, name, result, RESULT_OPTIONS, "calcJob", jobId)
  if isForCaller then makeDelayed(results, id, CALLER_DELAY_MS) else makeWaiting(results, id, 0, false) end
  return id
end

-- Puts a retry's result in the place of the failure, if no consumer has seen that. Otherwise gives false, and removes
-- the failure if it is still to be delivered again: it could arrive after the new result and overwrite it.
local function replaceResult(id, name, result)
  local former = id ~= "" and readJob(results, id)
  if not former then return false end
  if not (former.startedAt or former.attempts > 0 or readOwnField(results, id, "leased")) then
    updateJob(results, id, name, result)
    return true
  end
  local state = takeFailed(results, id) and "failed" or not former.finishedAt and takeQueued(results, id)
  if state then removeJob(results, id, state) end
  return false
end
