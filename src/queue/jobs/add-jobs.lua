-- Functions that add jobs to `calc-jobs`. A script that gives a batch's id must include batch.lua before this file.

-- The label is searched as text, since cjson refuses some strings that JSON.stringify writes.
local function heavyFlag(label)
  return string.find(label, '"heavy":true', 1, true) and 1 or 0
end

local function addJob(id, name, data, label, priority, urgent, batchId)
  storeJob(jobs, id, name, data, false, "label", label, "heavy", heavyFlag(label))
  makeWaiting(jobs, id, grantedPriority(priority, urgent), urgent and priority == 0)
  if batchId then call("HSET", pendingKey(batchId), id, label) end
end

-- Adds the jobs whose fields fill ARGV from "first" on, and gives their count.
local function addJobs(first, urgent, batchId)
  for i = first, #ARGV, 5 do
    addJob(ARGV[i], ARGV[i + 1], ARGV[i + 2], ARGV[i + 3], tonumber(ARGV[i + 4]), urgent, batchId)
  end
  return (#ARGV - first + 1) / 5
end
