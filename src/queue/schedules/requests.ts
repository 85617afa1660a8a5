// What a schedule runs: requests, which are stored in pages and submitted as a batch.
import { RequestError } from "../../input/errors.ts";
import type { InputItem } from "../../input/split/index.ts";
import { describePayload } from "../../pipeline/describe.ts";
import type { Requests } from "../batches/spool.ts";
import { type Receipt, submitBatch } from "../batches/submit.ts";
import { requireCapacity } from "../capacity.ts";
import { newId } from "../ids.ts";
import type { Store } from "../store.ts";
import type { ScheduleRecord, StoredRequests } from "./records.ts";

/** How long requests stay that no schedule holds: those of a failed upload, or replaced ones that a run is reading. */
export const ORPHAN_MS = 3_600_000;

/** Whoever makes the schedule should hear of this at once, not find a failure every morning. */
function refuseUnreadable(item: InputItem, position: number): void {
  if (item.refusal) throw new RequestError(item.refusal.code, `Request ${position}: ${item.refusal.message}`);
  if (describePayload(item.payload).model !== null) return;
  throw new RequestError("invalid_request", `Request ${position} is unreadable or has no model_name.`);
}

/** The requests expire unless a schedule's record takes them up. */
export async function storeRequests(store: Store, requests: Requests): Promise<StoredRequests> {
  await requireCapacity(store, { bytes: requests.bytes, jobs: 0 });
  const id = newId("s");
  const key = store.keys.scheduleRequests(id);
  let [position, pages] = [0, 0];
  for await (const page of requests.pages()) {
    for (const item of page) refuseUnreadable(item, ++position);
    [pages] = await Promise.all([store.redis.rpush(key, JSON.stringify(page)), store.redis.pexpire(key, ORPHAN_MS)]);
  }
  const { count, bytes, digest } = requests;
  return { id, count, bytes, digest, pages };
}

export function submitRequests(
  store: Store,
  schedule: ScheduleRecord & { requests: StoredRequests },
  idempotencyKey?: string,
): Promise<Receipt> {
  const { name, deliver, requests } = schedule;
  async function* pages(): AsyncGenerator<InputItem[]> {
    for (let index = 0; index < requests.pages; index++) {
      const page = await store.redis.lindex(store.keys.scheduleRequests(requests.id), index);
      if (page === null) throw new Error(`The requests of schedule ${name} are gone from Redis. Create it again.`);
      yield JSON.parse(page);
    }
  }
  return submitBatch(store, { ...requests, pages }, { deliver, idempotencyKey, schedule: name });
}
