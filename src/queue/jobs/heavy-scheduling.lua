-- The functions of heavy-scheduling.ts.

-- After the light jobs that were moved ahead, each slot fetches a heavy job and pauses again. Moving several for
-- each slot spreads that cost.
local ADVANCED_PER_SLOT = 4

local function isKnownHeavy(id)
  return readOwnField(jobs, id, "heavy") == "1"
end

local function requeueHeavyJob(id, token)
  if not takeActive(jobs, id, token) then return end
  local priority = readJob(jobs, id).priority
  if isKnownHeavy(id) then return makeWaiting(jobs, id, priority, true, "active") end
  -- Another producer's job was queued as a light one, and now gets a heavy job's priority.
  writeOwnFields(jobs, id, "heavy", 1)
  priority = priority == 0 and grantedPriority(HEAVY_SMALL, false) or math.max(priority, HEAVY_BACKLOG)
  makeWaiting(jobs, id, priority, false, "active")
end

local function countLightJobsAhead(slots)
  local upcoming = prioritizedJobs(jobs, slots, 0)
  if #upcoming == 0 then return slots end
  local count = countUnprioritized(jobs) + #dueJobs(jobs, 1)
  for _, id in ipairs(upcoming) do
    if isKnownHeavy(id) then break end
    count = count + 1
  end
  if count > 0 then return count end

  local light = prioritizedJobs(jobs, slots * ADVANCED_PER_SLOT, LIGHT_BATCHES, HEAVY_BACKLOG - 1)
  for _, id in ipairs(light) do advanceJob(jobs, id) end
  return #light
end
