import type { Job, Queue } from "bullmq";
import type { JobState } from "../../queue/bullmq/job-state.ts";
import { StoreError } from "../../queue/errors.ts";
import type { Store } from "../../queue/store.ts";

/** An action that the operator has asked for. */
export interface Call {
  store: Store;
  queue: Queue;
  /** The one job that it is about, if any. */
  job?: Job;
  /** The state of that job, or of all the jobs that it is about. Prioritized jobs are `waiting`. */
  state?: JobState;
  /** The dashboard's name for the jobs that it is about, such as `prioritized`. Emptying a queue has none. */
  status?: string;
  body: Record<string, unknown>;
}

/** Gives "allow" to let Bull Board do the action, or "done" if it has done the action itself. Refuses by throwing. */
export type Rule = (call: Call) => Promise<"allow" | "done">;

export const allow: Rule = async () => "allow";

/** The dashboard shows the reason, which should say what to do instead. */
export function refuse(reason: string): Rule {
  return () => Promise.reject(new StoreError("conflict", reason));
}

export function byState(rules: Partial<Record<JobState, Rule>>, otherwise: Rule): Rule {
  return (call) => ((call.state && rules[call.state]) || otherwise)(call);
}
