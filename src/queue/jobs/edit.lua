-- Replaces a job's request, and every copy of it. Gives "edited", the state that forbids it, or false if there is no job.
local id, batchId, name, data, label, heavy = unpack(ARGV)
local job, run = readJob(jobs, id), readRunState(id)
if not job then return false end
if hasEnded(job, run) and run.status == COMPLETED then return "completed" end
local state = jobState(jobs, id, job)
if state == "active" or state == "completed" then return state end

-- Another producer's job has no label, and keeps its name.
if not readOwnField(jobs, id, "label") then
  updateJob(jobs, id, readJobName(jobs, id), data)
  writeOwnFields(jobs, id, "heavy", 0)
  return "edited"
end
updateJob(jobs, id, name, data)
writeOwnFields(jobs, id, "label", label, "heavy", heavy)
if call("EXISTS", retryKey(id)) == 1 then call("HSET", retryKey(id), "name", name, "data", data, "label", label) end
if call("HEXISTS", pendingKey(batchId), id) == 1 then call("HSET", pendingKey(batchId), id, label) end
return "edited"
