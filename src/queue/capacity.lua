-- Decides whether a submission fits, and reserves its room if it has a reservation id.

-- A submission that dies holds its reservation no longer than this.
local RESERVATION_MS = 120000

local need, newJobs, highWater, maxUncollected = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3]), tonumber(ARGV[4])
local reservation, reservations = ARGV[5], prefix .. "reservations"

-- INFO runs inside the script so that, in a cluster, it describes the node that holds our keys.
local info = redis.pcall("INFO", "memory")
if type(info) ~= "string" then info = "" end

-- A write that changes nothing. It fails after a failed snapshot, on a replica, and without the required replicas.
local probe = redis.pcall("DEL", prefix .. "nothing")
local writeError = type(probe) == "table" and probe.err

local unfinished = countUnfinished(jobs)
local promised = unfinished * FINISHED_JOB_BYTES
local held = call("HGETALL", reservations)
for i = 1, #held, 2 do
  local bytes, expiry = string.match(held[i + 1], "(%d+):(%d+)")
  if tonumber(expiry) < now then
    if not writeError then call("HDEL", reservations, held[i]) end
  elseif held[i] ~= reservation then
    promised = promised + tonumber(bytes)
  end
end
local uncollected = countUncollected()

local most = tonumber(string.match(info, "maxmemory:(%d+)")) or 0
local used = tonumber(string.match(info, "used_memory:(%d+)")) or 0
local cause = ""
if writeError then
  cause = "writes"
elseif most > 0 and used + promised + need > most * highWater then
  cause = "memory"
elseif newJobs > 0 and uncollected + unfinished + newJobs > maxUncollected then
  cause = "uncollected"
elseif reservation ~= "" then
  call("HSET", reservations, reservation, ARGV[1] .. ":" .. (now + RESERVATION_MS))
  notePeak(promised + need)
end
return { info, promised, uncollected, cause, writeError or "" }
