import { STORED_COMPLETED } from "../batches/lua.ts";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { WRITE_RUN_LUA } from "../runs/write-run.ts";

/** Lua functions for scripts that end a job or ask whether it has ended, with all of BULLMQ_LUA and WRITE_RUN_LUA. */
export const JOB_ENDING_LUA = `${BULLMQ_LUA}${WRITE_RUN_LUA}
local COMPLETED = "${STORED_COMPLETED}"

-- A run that is older than the job belongs to an earlier job with the same id. A reopened one is being retried.
local function hasEnded(job, run)
  return run and not run.reopened and job.createdAt <= run.createdAt
end

-- Whether a failed job still lacks its result. The service fails a job only after ending it, with an error code and
-- no stack trace, so such a job has had its result even if its run is gone.
local function awaitsReconciler(id, job)
  local run = readRunState(id)
  if run then return not hasEnded(job, run) end
  local reason, hasStackTrace = readFailedReason(jobs, id)
  return hasStackTrace or not string.find(reason, "^[%l_]+: ")
end
`;
