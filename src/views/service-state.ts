import { quote } from "../input/wording.ts";
import type { Schedule } from "../queue/schedules/status.ts";
import type { StorageStatus } from "../queue/storage/status.ts";
import { dateTime, fixed } from "./format.ts";
import { type Content, html } from "./html.ts";
import { section } from "./parts.ts";

export interface ServiceState extends StorageStatus {
  workers: number;
  /** The queue of jobs is paused. */
  isPaused: boolean;
}

export const NO_WORKER = 'No worker is running, so nothing is calculated. Start one with "calc-engine worker".';

/** Whatever keeps work from being done, or soon will. */
export function attentionSection(state: ServiceState, schedules: readonly Schedule[]): Content {
  const { room, archive, workers, isPaused } = state;
  const troubles = [
    workers === 0 && NO_WORKER,
    isPaused && html`The queue of jobs is paused. Resume it under <a href="/admin/queues">Queues</a>.`,
    room.needsAttention && room.summary,
    archive && archive.state !== "ok" && archive.summary,
    ...schedules
      .filter(({ overdue }) => overdue)
      .map(({ name, overdue_since: since, last_run: run }) => [
        `The schedule ${quote(name)} is overdue since ${dateTime(since)}. `,
        run?.error,
      ]),
  ].filter(Boolean);
  const list = html`<ul>${troubles.map((trouble) => html`<li>${trouble}</li>`)}</ul>`;
  return troubles.length > 0 && section("Needs attention", list, { tone: "warning" });
}

/** The state of what is in order. `attentionSection` has the rest. */
export function stateSection({ room, archive, workers }: ServiceState): Content {
  const lines = [
    !room.needsAttention && room.summary,
    archive ? archive.state === "ok" && archive.summary : "There is no archive: runs are kept in Redis only.",
    workers > 0 && `${fixed(workers)} ${workers === 1 ? "worker is" : "workers are"} running.`,
  ].filter(Boolean);
  return lines.length > 0 && section("Service", html`<ul>${lines.map((line) => html`<li>${line}</li>`)}</ul>`);
}
