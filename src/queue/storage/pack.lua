-- Replaces runs' texts with their packed form. ARGV has the retention, then each run's id, endedAt and packed bytes.

local TEXTS = { entry = true, result = true, standard = true, observed = true }
-- What Redis takes beside the bytes themselves, for the estimate of the room left.
local ALLOCATION_FACTOR, RESULT_OVERHEAD_BYTES, RECORD_BYTES, BATCH_BYTES, FAILURE_BYTES = 1.1, 200, 420, 450, 2500

local retention, added = cjson.decode(ARGV[1]), {}
allowWritesWhenFull()

local function pack(id, packed)
  -- The token only tells a failure's retry from a repeat, so a success does not spend 40 bytes on it.
  local kept = { "format", PACKED_RUN_FORMAT, "token", "" }
  local small = {}
  for _, name in ipairs(call("HKEYS", runKey(id))) do
    if not TEXTS[name] and name ~= "format" and name ~= "token" then table.insert(small, name) end
  end
  for at, value in ipairs(call("HMGET", runKey(id), unpack(small))) do
    table.insert(kept, small[at])
    table.insert(kept, value)
  end
  -- Redis keeps a hash in its compact encoding only if it has never had a long value, so the hash is made anew.
  call("DEL", runKey(id))
  call("HSET", runKey(id), unpack(kept))
  call("SET", packedKey(id), packed)
  applyRetention(id, retention)
end

for i = 2, #ARGV, 3 do
  local id, packed = ARGV[i], ARGV[i + 2]
  local run = call("HMGET", runKey(id), "endedAt", "status")
  -- A retry may have replaced the run since it was read, or another worker may have packed it.
  if run[1] == ARGV[i + 1] and call("ZREM", unpacked, id) == 1 then
    local hour = math.floor(run[1] / 3600e6)
    added[hour] = added[hour] or { results = 0, records = 0 }
    local sizes = added[hour]
    if run[2] == "succeeded" then
      pack(id, packed)
      sizes.results = sizes.results + #packed * ALLOCATION_FACTOR + RESULT_OVERHEAD_BYTES
      -- A batch's own record is counted with its first job.
      sizes.records = sizes.records + RECORD_BYTES + (string.sub(id, -2) == "-0" and BATCH_BYTES or 0)
    else
      sizes.records = sizes.records + FAILURE_BYTES + call("HSTRLEN", prefix .. "retry:" .. id, "data")
    end
  end
end

for hour, sizes in pairs(added) do
  for kind, bytes in pairs(sizes) do addUsage(kind, bytes, hour) end
end
