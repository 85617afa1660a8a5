/** The pace of a batch is taken over the last one or two of these. */
const PACE_WINDOW_MS = 5_000;

/** Lua functions that keep a batch's counts. A batch expires only while none of its jobs is unfinished. */
export const BATCH_COUNTS_LUA = `
local function holdBatchOpen(batchId)
  call("PERSIST", prefix .. "batch:" .. batchId)
  call("HDEL", prefix .. "batch:" .. batchId, "finishedAt")
  call("SADD", prefix .. "open-batches", batchId)
end

local function countInBatch(batchId, status, formerStatus, retentionMs)
  local batch = prefix .. "batch:" .. batchId
  if call("EXISTS", batch) == 0 then return end
  call("HINCRBY", batch, status, 1)
  if formerStatus then call("HINCRBY", batch, formerStatus, -1) end
  local state = call("HMGET", batch, "enqueued", "succeeded", "failed", "cancelled", "markAt", "markDone")
  local done = state[2] + state[3] + state[4]
  if not state[5] or now - state[5] > ${PACE_WINDOW_MS} then
    call("HSET", batch, "paceAt", state[5] or now, "paceDone", state[6] or done, "markAt", now, "markDone", done)
  end
  if done >= tonumber(state[1]) then
    call("HSET", batch, "finishedAt", now)
    call("PEXPIRE", batch, retentionMs)
    call("SREM", prefix .. "open-batches", batchId)
  end
end
`;
