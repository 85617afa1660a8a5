-- A sweep visits every key and sets its expiry by the current settings. Workers with the same settings share one.

-- A page takes some milliseconds. The pause grows with the pages, so that sweeps take under 1% of Redis's time.
local SHORTEST_PAUSE_MS, PAUSE_PER_PAGE_MS = 10000, 1000
-- So that one very long history does not block Redis. The next sweep takes the rest.
local MOST_TRIMMED = 5000

local retention, restart = cjson.decode(ARGV[1]), ARGV[2] == "1"
local sweep = prefix .. "sweep:" .. redis.sha1hex(ARGV[1] .. archiveGeneration())
local state = restart and {} or call("HMGET", sweep, "cursor", "pages")
if state[1] == "done" then return 0 end
allowWritesWhenFull()

local function expireAfterFinishing(_, key)
  local finishedAt = tonumber(call("HGET", key, "finishedAt"))
  if finishedAt and call("PTTL", key) > 0 then setExpiry(key, finishedAt + retention.jobMs) end
end

-- Each kind of key that has a retention, by the word after the prefix.
local visitors = { batch = expireAfterFinishing, search = expireAfterFinishing }

function visitors.run(id)
  applyRetention(id, retention)
end

function visitors.idempotency(_, key)
  local batchId = call("GET", key)
  local left = batchId and call("PTTL", prefix .. "batch:" .. batchId) or -1
  if left ~= -1 then setExpiry(key, now + left) end
end

function visitors.history(_, history)
  local oldest = nowMicroseconds - (retention.redisCopyMs or retention.historyMs) * 1000
  local surplus = math.max(call("ZCOUNT", history, 0, oldest), call("ZCARD", history) - retention.historyRuns)
  for _, id in ipairs(surplus > 0 and call("ZRANGE", history, 0, math.min(surplus, MOST_TRIMMED) - 1) or {}) do
    local run = inspectRun(id, retention)
    if not (run and run.awaitsArchive) then call("ZREM", history, id) end
    applyRetention(id, retention)
  end
  local newest = tonumber(call("ZRANGE", history, -1, -1, "WITHSCORES")[2])
  if newest then setExpiry(history, not retention.redisCopyMs and math.floor(newest / 1000) + retention.historyMs) end
end

local cursor = visitKeys(state[1] or "0", visitors)

local pages = (state[2] or 0) + 1
call("HSET", sweep, "cursor", cursor == "0" and "done" or cursor, "pages", pages)
-- The next sweep begins when this key expires.
call("PEXPIRE", sweep, math.max(SHORTEST_PAUSE_MS, pages * PAUSE_PER_PAGE_MS))
return cursor == "0" and 0 or 1
