import { invalid } from "../../input/errors.ts";
import { plural, quote } from "../../input/wording.ts";
import { deleteSchedule, saveProjectionSchedule, setSchedulePaused } from "../../queue/schedules/manage.ts";
import {
  findSchedule,
  readSchedule,
  type ScheduleRecord,
  scheduleOptionsSchema,
} from "../../queue/schedules/records.ts";
import type { Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import { pageHref, pathSegment } from "../../views/links.ts";
import type { Question } from "../../views/question.ts";
import { describeTiming, REPEATS } from "../../views/schedules.ts";
import { runSchedule } from "../../worker/run-schedule.ts";
import type { PostedForm } from "./form.ts";
import { type Action, confirmDeletion, type Outcome } from "./page.ts";

const nameIn = (form: PostedForm): string => form.name("schedule", "Schedule name");

function describeSchedule(schedule: ScheduleRecord): string {
  const work = schedule.requests
    ? plural(schedule.requests.count, "request")
    : `the projection ${quote(schedule.projection)}`;
  return `The schedule ${quote(schedule.name)} runs ${work} (${describeTiming(schedule)}).`;
}

function replaceSchedule(schedule: ScheduleRecord): Question {
  return {
    title: "That name is taken",
    text: describeSchedule(schedule),
    field: "replace",
    choices: [{ value: "yes", label: "Replace", hint: "That work will no longer run." }],
    typed: { field: "schedule", label: "Or keep both, under another name" },
  };
}

export async function scheduleProjection(store: Store, projection: string, form: PostedForm): Promise<Outcome> {
  const name = nameIn(form);
  const time = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(form.text("time") ?? "");
  const days = form.text("days") ?? "";
  if (!time || !REPEATS.has(days)) throw invalid("Choose how often it repeats, and write the time as 02:00.");
  const cron = `${Number(time[2])} ${Number(time[1])} ${days}`;
  const options = validate(scheduleOptionsSchema, { cron, timezone: form.text("timezone") });
  const other = await findSchedule(store, name);
  if (other && other.projection !== projection && !form.text("replace")) return { question: replaceSchedule(other) };
  const { paused } = await saveProjectionSchedule(store, name, options, projection);
  return { done: paused ? "scheduled-paused" : "scheduled" };
}

function pausing(paused: boolean): Action {
  return async ({ store }, form) => {
    await setSchedulePaused(store, nameIn(form), paused);
    return { done: paused ? "paused" : "resumed" };
  };
}

/** The buttons beside a schedule, on whichever page lists it. */
export const scheduleActions: Record<string, Action> = {
  "pause-schedule": pausing(true),
  "resume-schedule": pausing(false),
  async "run-schedule"(visit, form) {
    const started = await runSchedule(visit, await readSchedule(visit.store, nameIn(form)));
    return "batch_id" in started
      ? { goTo: `/pages/batches/${pathSegment(started.batch_id)}` }
      : { goTo: pageHref("projection", { name: started.projection }) };
  },
  async "delete-schedule"({ store }, form) {
    const name = nameIn(form);
    if (!form.text("confirmed"))
      return confirmDeletion("Delete the schedule?", describeSchedule(await readSchedule(store, name)));
    await deleteSchedule(store, name);
    return { done: "deleted" };
  },
};
