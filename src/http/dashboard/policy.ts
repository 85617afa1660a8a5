// What an operator may do in the dashboard. Each action leaves results, history, batches, searches and schedules
// true, or is refused with a reason. An action or a queue that is not listed here is refused.
import { QUEUE_NAMES } from "../../queue/keys.ts";
import type { Action } from "./actions.ts";
import { addWithHarmlessOptions, cancelInsteadOfRemoving, editPayload, removeOnceEnded } from "./job-rules.ts";
import { allow, byState, type Rule, refuse } from "./rules.ts";

interface QueuePolicy {
  /** Shown under the queue's name. */
  description: string;
  rules: Partial<Record<Action, Rule>>;
}

/** These only decide when jobs start. */
const PACING = { pause: allow, resume: allow, limit: allow };

// Bull Board would fail with a 500 on a job that is not delayed.
const promote: Rule = (call) =>
  (call.job && call.state !== "delayed" ? refuse("The job is not delayed, so it cannot be promoted.") : allow)(call);

const keepResults = refuse(
  'Uncollected results would be lost. Take them off the queue with "calc-engine collect", which prints them.',
);
const leaveResults = refuse("A result is published by its job, and cannot be added or changed. Run the job again.");
const useSchedules = refuse(
  'This follows from the schedule. Change, pause, run or delete that with "calc-engine schedule" or at /schedules.',
);

/** For a queue whose jobs are the parts of a larger `work`. */
function partsPolicy(description: string, work: string, cancelRoute: string): QueuePolicy {
  const keepParts = refuse(
    `A ${work} needs all of its parts as they are. Cancel it with POST ${cancelRoute}, or start a new one.`,
  );
  return {
    description,
    rules: {
      ...PACING,
      add: keepParts,
      edit: keepParts,
      promote,
      reorder: allow,
      retry: refuse(`A part runs once, and a ${work} ends when one of them fails. Start the ${work} again.`),
      remove: byState({ completed: allow, failed: allow }, keepParts),
      obliterate: keepParts,
    },
  };
}

export const POLICIES = new Map<string, QueuePolicy>([
  [
    QUEUE_NAMES.jobs,
    {
      description: "Requests. Those of large batches and heavy models wait under Prioritized.",
      rules: {
        ...PACING,
        add: addWithHarmlessOptions,
        edit: editPayload,
        promote,
        reorder: allow,
        retry: byState(
          { failed: allow },
          refuse("Only a failed job can be retried. Duplicate this one to run it again."),
        ),
        remove: byState(
          {
            waiting: cancelInsteadOfRemoving,
            delayed: cancelInsteadOfRemoving,
            completed: allow,
            failed: removeOnceEnded,
          },
          refuse("A job that has started cannot be removed until it ends."),
        ),
        obliterate: refuse("Unfinished jobs would get no result. Empty the queue, which cancels them, then clean it."),
        removeChildren: refuse("The child jobs would get no result. Remove them one by one, which cancels them."),
        // The service has no scheduler on this queue, so these are another program's.
        runScheduler: allow,
        changeScheduler: allow,
      },
    },
  ],
  [
    QUEUE_NAMES.results,
    {
      description: "Results. Waiting ones are uncollected; delayed ones are leased, or wait for a consumer's next try.",
      rules: {
        ...PACING,
        add: leaveResults,
        edit: leaveResults,
        promote,
        reorder: refuse("Results are delivered in order, and a lease keeps its time. Promote brings one back at once."),
        retry: byState({ failed: allow }, refuse("The result has been collected. GET /jobs/ID gives it again.")),
        // A result that a consumer can never store would otherwise come back for ever.
        remove: byState({ completed: allow }, (call) => (call.job?.attemptsMade ? allow : keepResults)(call)),
        obliterate: keepResults,
      },
    },
  ],
  [
    QUEUE_NAMES.schedules,
    {
      description: "Each schedule's next run and its past ones. Promote makes an extra run at once.",
      rules: {
        ...PACING,
        add: useSchedules,
        edit: useSchedules,
        promote,
        reorder: useSchedules,
        retry: byState({ failed: allow }, useSchedules),
        remove: byState({ completed: allow, failed: allow }, useSchedules),
        obliterate: useSchedules,
        runScheduler: allow,
        changeScheduler: useSchedules,
      },
    },
  ],
  [QUEUE_NAMES.searches, partsPolicy("The parts of predictor searches.", "search", "/searches/ID/cancel")],
  [QUEUE_NAMES.projections, partsPolicy("The parts of projections' runs.", "run", "/projections/NAME/cancel")],
]);

export function ruleFor(queueName: string, action: Action | undefined): Rule {
  const rule = action && POLICIES.get(queueName)?.rules[action];
  return rule ?? refuse(`The dashboard does not allow this action on ${queueName}.`);
}
