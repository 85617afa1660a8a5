import type { Schedule } from "../queue/schedules/status.ts";
import type { Feedback } from "./feedback.ts";
import { actionButton, Form } from "./form.ts";
import { dateTime, fixed } from "./format.ts";
import { type Content, type Html, html } from "./html.ts";
import { link, pathSegment, projectionLink } from "./links.ts";
import { type Column, fold, mutedNote, section } from "./parts.ts";

/** The last three fields of a cron pattern, for the repeats that the form offers. */
export const REPEATS = new Map([
  ["* * *", "Every night"],
  ["* * 1-5", "Monday to Friday"],
  ["* * 1", "Every Monday"],
  ["1 * *", "The 1st of each month"],
]);

/** The form's fields for a cron pattern, if the form could have made it. */
function timingFields(cron: string): { days: string; time: string } | undefined {
  const [, minute, hour, days] = /^(\d\d?) (\d\d?) (.+)$/.exec(cron) ?? [];
  return REPEATS.has(days) ? { days, time: `${hour.padStart(2, "0")}:${minute.padStart(2, "0")}` } : undefined;
}

export function describeTiming({ cron, timezone }: Pick<Schedule, "cron" | "timezone">): string {
  const timing = timingFields(cron);
  return `${timing ? `${REPEATS.get(timing.days)} at ${timing.time}` : cron}, ${timezone}`;
}

function nextRun({ paused, overdue, overdue_since, next_run_at }: Schedule): Content {
  if (overdue) return html`<strong class="bad">overdue since ${dateTime(overdue_since)}</strong>`;
  return paused ? "paused" : dateTime(next_run_at);
}

function lastRun({ last_run: run }: Schedule): Content {
  if (!run) return null;
  const time = run.batch_id ? link(`/pages/batches/${pathSegment(run.batch_id)}`, dateTime(run.at)) : dateTime(run.at);
  return [time, run.error && html`<div class="bad">${run.error}</div>`];
}

function buttons({ name: schedule, paused }: Schedule): Html {
  const button = (label: string, action: string): Html => actionButton(label, action, { schedule }, schedule);
  return html`<div class="row">${[
    button("Run now", "run-schedule"),
    paused ? button("Resume", "resume-schedule") : button("Pause", "pause-schedule"),
    button("Delete", "delete-schedule"),
  ]}</div>`;
}

export const SCHEDULE_COLUMNS: Column<Schedule>[] = [
  { heading: "Schedule", kind: "text", cell: ({ name }) => name },
  {
    heading: "Runs",
    kind: "text",
    cell: ({ projection, requests }) => (projection ? projectionLink(projection) : `${fixed(requests)} requests`),
  },
  { heading: "When", kind: "text", cell: describeTiming },
  { heading: "Next run", cell: nextRun },
  { heading: "Last run", kind: "prose", cell: lastRun },
  { heading: "Actions", cell: buttons },
];

/** A projection's own schedules, and the form that makes one. */
export function scheduleSection(projection: string, schedules: readonly Schedule[], feedback: Feedback): Html {
  const form = new Form("schedule", feedback);
  // The form starts as the first schedule is, so that changing one field leaves the others as they were.
  const saved = schedules.at(0);
  const timing = saved && timingFields(saved.cron);
  const zones = new Set(["UTC", saved?.timezone ?? "UTC", ...Intl.supportedValuesOf("timeZone")]);
  const fields = html`<div class="fields pairs">${[
    form.select("days", "Repeat", [...REPEATS], { value: timing?.days }),
    form.text("time", "Time", { value: timing?.time ?? "02:00", with: { type: "time", required: true } }),
    form.select("timezone", "Time zone", [...zones], {
      value: saved?.timezone,
      className: "whole",
      with: { "data-own-zone": !saved && !form.wasRefused },
    }),
    form.text("schedule", "Schedule name", {
      value: saved?.name ?? projection,
      className: "whole",
      with: { required: true },
    }),
  ]}</div>`;
  const items = schedules.map(
    (schedule) => html`<li><p><strong>${schedule.name}</strong></p><p>${describeTiming(schedule)}</p>
<p class="muted">Next run: ${nextRun(schedule)}</p>${schedule.last_run && html`<p class="muted">Last run: ${lastRun(schedule)}</p>`}${buttons(schedule)}</li>`,
  );
  return section("Schedule", [
    items.length > 0
      ? html`<ul class="items">${items}</ul>`
      : mutedNote("A schedule projects the dataset's newest version, and keeps your adjustments."),
    fold("Set a schedule", form.post([fields, html`<button>Schedule</button>`]), form.wasRefused || items.length === 0),
  ]);
}
