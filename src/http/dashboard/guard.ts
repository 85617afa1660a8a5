import type { Queue } from "bullmq";
import { checkNesting, isFields } from "../../input/json.ts";
import { quote } from "../../input/wording.ts";
import { type JobState, readJobState } from "../../queue/bullmq/job-state.ts";
import { StoreError } from "../../queue/errors.ts";
import type { Store } from "../../queue/store.ts";
import { ACTIONS, type Action } from "./actions.ts";
import { ruleFor } from "./policy.ts";
import type { Call } from "./rules.ts";

export interface DashboardRequest {
  /** The method and Bull Board's own pattern, such as `PUT /api/queues/:queueName/empty`. */
  route: string;
  params: { queueName?: string; jobId?: string; queueStatus?: string };
  body: unknown;
}

const ACTION_BY_ROUTE = new Map<string, Action>(Object.entries(ACTIONS));

const STATE_BY_STATUS = new Map<string, JobState>([
  ["wait", "waiting"],
  ["waiting", "waiting"],
  ["prioritized", "waiting"],
  ["delayed", "delayed"],
  ["active", "active"],
  ["completed", "completed"],
  ["failed", "failed"],
]);

/** Which jobs the action is about. Without a job or a status it is about the waiting ones, as when a queue is emptied. */
async function targetOf(
  store: Store,
  queue: Queue,
  { jobId, queueStatus: status }: DashboardRequest["params"],
): Promise<Pick<Call, "job" | "state" | "status">> {
  if (jobId === undefined) return { status, state: STATE_BY_STATUS.get(status ?? "waiting") };
  const state = await readJobState(store, queue, jobId);
  const job = state && (await queue.getJob(jobId));
  if (!state || !job) throw new StoreError("not_found", `There is no job ${quote(jobId)} on ${queue.name}.`);
  return { job, state };
}

/** Applies the policy to a request that changes something. True if Bull Board is to carry it out. Throws a refusal. */
export async function applyPolicy(store: Store, { route, params, body }: DashboardRequest): Promise<boolean> {
  if (typeof body === "object" && body !== null) checkNesting(body);
  // A route without a queue's name is about all of them.
  const queues = Object.values(store.queues).filter(({ name }) => name === (params.queueName ?? name));
  if (queues.length === 0) throw new StoreError("not_found", `There is no queue ${quote(String(params.queueName))}.`);
  for (const queue of queues) {
    const call = { store, queue, body: isFields(body) ? body : {}, ...(await targetOf(store, queue, params)) };
    if ((await ruleFor(queue.name, ACTION_BY_ROUTE.get(route))(call)) === "done") return false;
  }
  return true;
}
