-- Adds a batch's failed and cancelled jobs again, and gives the ids of those that it added.
-- ARGV has the batch's id, then each job's id and its new data, or "" for the data that it had.
local batchId, retried = ARGV[1], {}

for i = 2, #ARGV, 2 do
  local id, newData = ARGV[i], ARGV[i + 1]
  local run = readRunState(id)
  local name, data, label, priority = unpack(call("HMGET", retryKey(id), "name", "data", "label", "priority"))
  -- A job that is neither among the failed nor gone is already being retried from the dashboard.
  if run and not run.reopened and data and (takeFailed(jobs, id) or not readJob(jobs, id)) then
    deleteJob(jobs, id)
    addJob(id, name, newData ~= "" and newData or data, label, tonumber(priority), false, batchId)
    call("DEL", retryKey(id))
    call("HSET", runKey(id), "reopened", 1)
    call("HINCRBY", batchKey(batchId), run.status, -1)
    table.insert(retried, id)
  end
end

if #retried > 0 then
  holdBatchOpen(batchId)
  call("HDEL", batchKey(batchId), "markAt", "markDone", "paceAt", "paceDone")
end
return retried
