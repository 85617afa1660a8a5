import type { Feedback } from "./feedback.ts";

const OUT_OF_DATE =
  "Your page was out of date: the adjustments had been changed since you opened it. Those changes are kept beside yours, so check that they do not count the same jobs twice.";

/** What a page says after a form has been carried out. Its address has only the key, so a link cannot make it say more. */
export const DONE_MESSAGES = {
  uploaded: { done: "Uploaded. Check below that it was read as you meant." },
  unchanged: { done: "The dataset already had exactly this data, so it stays as it was." },
  adjusted: { done: "Saved. The totals are updated." },
  "adjusted-late": { done: "Saved. The totals are updated.", warning: OUT_OF_DATE },
  removed: { done: "Removed. The totals are updated." },
  "removed-late": { done: "Removed. The totals are updated.", warning: OUT_OF_DATE },
  scheduled: { done: "The schedule is set." },
  "scheduled-paused": { warning: "The schedule is changed, but it is paused. Resume it to let it run." },
  paused: { done: "The schedule is paused. It skips its runs until you resume it." },
  resumed: { done: "The schedule is resumed." },
  retried: { done: "The jobs were submitted again." },
  deleted: { done: "Deleted." },
} satisfies Record<string, Feedback>;

export type Done = keyof typeof DONE_MESSAGES;

export function doneFeedback(done: Done | undefined): Feedback {
  return done ? DONE_MESSAGES[done] : {};
}
