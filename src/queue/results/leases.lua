-- A leased result is a delayed job, so it comes back to BullMQ consumers too, while no process of the service is up.

-- How long after its end a lease is remembered, so that a late or repeated acknowledgement gets a true answer.
local LEASE_MEMORY_MS = 600000
local FIRST_BACKOFF_MS, LONGEST_BACKOFF_MS = 1000, 300000
local PAGE = 1000

-- A hash of the lease's results: the id of each on the result queue, and the id of its job.
local function leaseKey(leaseId)
  return prefix .. "lease:" .. leaseId
end

-- Delays each result that a consumer has failed for good, and queues the delayed ones that are due. True if more are left.
local function requeueResults()
  local failed = failedJobs(results, "-inf", 0, PAGE)
  for _, id in ipairs(failed) do
    takeFailed(results, id)
    local job = readJob(results, id)
    if job then
      makeDelayed(results, id, math.min(FIRST_BACKOFF_MS * 2 ^ math.max(job.attempts - 1, 0), LONGEST_BACKOFF_MS))
    end
  end
  local due = dueJobs(results, PAGE)
  for i = #due, 1, -1 do promoteToFront(results, due[i]) end
  return #failed == PAGE or #due == PAGE
end

local function lease(leaseId, most, leaseMs)
  requeueResults()
  local taken = {}
  for _, id in ipairs(isPaused(results) and {} or takeWaiting(results, most)) do
    local result = readJobData(results, id)
    if result then
      local jobId = readOwnField(results, id, "calcJob") or id
      makeDelayed(results, id, leaseMs)
      writeOwnFields(results, id, "leased", 1)
      call("HSET", leaseKey(leaseId), id, jobId)
      table.insert(taken, { jobId, result })
    end
  end
  call("PEXPIRE", leaseKey(leaseId), leaseMs + LEASE_MEMORY_MS)
  return { now + leaseMs, taken }
end

-- Gives the counts of results that are gone and of those that were back on the queue, or false for an unknown lease.
local function acknowledge(leaseId, isForAll, jobIds)
  local leased = call("HGETALL", leaseKey(leaseId))
  if #leased == 0 then return false end
  local isChosen = {}
  for _, jobId in ipairs(jobIds) do isChosen[jobId] = true end
  local acknowledged, returned = 0, 0
  for i = 1, #leased, 2 do
    local id, jobId = leased[i], leased[i + 1]
    if isForAll or isChosen[jobId] then
      if takeDelayed(results, id) then removeJob(results, id, "delayed") end
      if readJob(results, id) then returned = returned + 1 else acknowledged = acknowledged + 1 end
    end
  end
  return { acknowledged, returned }
end
