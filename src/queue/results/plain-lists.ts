import { Readable } from "node:stream";
import { type InputItem, splitRequests } from "../../input/split/index.ts";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { checkCapacity, requireCapacity } from "../capacity.ts";
import { createPinner } from "../datasets.ts";
import { jobIdOf, newId } from "../ids.ts";
import { ADD_JOBS_LUA, prepareJob } from "../jobs/new-jobs.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";

const CLAIM_PAYLOADS = 100;
const CLAIM_BYTES = 2_000_000;
const PAGE_JOBS = 200;

// Claimed payloads stay in a second list until they are all jobs, so a crash leaves them for the next worker. There is
// one claim at a time, with an id and a count of the jobs made from it, so only one worker can add each page.
const claim = defineScript<[id: Buffer, added: Buffer, backlog: number, payloads: Buffer[]] | null>(
  "claim-inbox",
  `local inbox, claimed, state = prefix .. "inbox", prefix .. "inbox-claimed", prefix .. "inbox-claim"
  if call("EXISTS", claimed) == 0 then
    local bytes = 0
    for _ = 1, ${CLAIM_PAYLOADS} do
      local payload = bytes < ${CLAIM_BYTES} and call("RPOP", inbox)
      if not payload then break end
      call("RPUSH", claimed, payload)
      bytes = bytes + #payload
    end
    if call("EXISTS", claimed) == 0 then return false end
    call("HSET", state, "id", ARGV[1], "added", 0)
  end
  local current = call("HMGET", state, "id", "added")
  return { current[1], current[2], call("LLEN", inbox), call("LRANGE", claimed, 0, -1) }`,
  "bytes",
);

const addClaimed = defineScript<number>(
  "add-claimed",
  `${BULLMQ_LUA}${ADD_JOBS_LUA}
  local state = prefix .. "inbox-claim"
  local current = call("HMGET", state, "id", "added")
  if current[1] ~= ARGV[1] or current[2] ~= ARGV[2] then return 0 end
  if call("HINCRBY", state, "added", addJobs(4, false)) == tonumber(ARGV[3]) then
    call("DEL", state, prefix .. "inbox-claimed")
  end
  return 1`,
);

/** An empty payload is a job too, so that its sender gets an answer. */
async function itemsOf(payload: Buffer): Promise<InputItem[]> {
  const items: InputItem[] = [];
  for await (const item of splitRequests(Readable.from([payload]))) items.push(item);
  return items.length > 0 ? items : [{ payload: "" }];
}

/** How many of `wanted` jobs to make now. Their payloads are in Redis already, so only the results need room. */
async function jobsWithRoom(store: Store, wanted: number): Promise<number> {
  for (let jobs = wanted; jobs > 1; jobs = Math.floor(jobs / 2)) {
    if (!(await checkCapacity(store, { bytes: 0, jobs })).refusal) return jobs;
  }
  await requireCapacity(store, { bytes: 0, jobs: 1 });
  return 1;
}

/** Makes jobs of the oldest payloads in the inbox. False if there were none; throws while Redis has no room. */
export async function takeFromInbox(store: Store): Promise<boolean> {
  const claimed = await claim(store, newId("b"));
  if (!claimed) return false;
  const [id, added, backlog, payloads] = claimed;
  const items = (await Promise.all(payloads.map(itemsOf))).flat();
  const submission = {
    batchSize: items.length + backlog,
    deliver: "outbox" as const,
    urgent: false,
    pin: createPinner(store),
  };
  for (let first = Number(added); first < items.length; ) {
    const page = items.slice(first, first + (await jobsWithRoom(store, Math.min(PAGE_JOBS, items.length - first))));
    const jobs = await Promise.all(
      page.map((item, at) => prepareJob(jobIdOf(String(id), first + at), item, submission)),
    );
    if (!(await addClaimed(store, id, first, items.length, ...jobs.flatMap((job) => job.fields)))) break;
    first += page.length;
  }
  return true;
}

const removeAcknowledged = defineScript<number>(
  "outbox-ack",
  `local acknowledged = call("RPOP", prefix .. "outbox:ack", 100) or {}
  for _, result in ipairs(acknowledged) do call("LREM", prefix .. "outbox", -1, result) end
  return #acknowledged`,
);

/** For clients that cannot pop: a result pushed to `outbox:ack` leaves the outbox. False if none was pushed. */
export async function applyOutboxAcknowledgements(store: Store): Promise<boolean> {
  return (await removeAcknowledged(store)) > 0;
}
