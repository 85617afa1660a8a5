-- Gives the ages of the oldest waiting job and result, and the lengths of the inbox and the outbox.
local MOST_PRIORITIES = 20

-- Jobs of one priority wait in order of arrival, but for a few that were put first. So the first few hold the oldest.
local function oldestAge(queue)
  local oldest = now
  local function consider(ids)
    for _, id in ipairs(ids) do oldest = math.min(oldest, tonumber(call("HGET", queue .. id, "timestamp")) or now) end
  end
  consider(call("LRANGE", queue .. "wait", -50, -1))
  local priority = 0
  for _ = 1, MOST_PRIORITIES do
    local ids = prioritizedJobs(queue, 10, priority + 1)
    if #ids == 0 then break end
    consider(ids)
    priority = math.floor(call("ZSCORE", queue .. "prioritized", ids[1]) / PRIORITY_STEP)
  end
  return now - oldest
end

return { oldestAge(jobs), oldestAge(results), call("LLEN", prefix .. "inbox"), call("LLEN", prefix .. "outbox") }
