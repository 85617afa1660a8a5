import type { Command } from "commander";
import { withRequests } from "../../queue/batches/spool.ts";
import { nameSchema } from "../../queue/ids.ts";
import {
  deleteSchedule,
  saveProjectionSchedule,
  saveSchedule,
  setSchedulePaused,
} from "../../queue/schedules/manage.ts";
import { readSchedule, scheduleOptionsSchema } from "../../queue/schedules/records.ts";
import { getSchedule, listSchedules, type Schedule } from "../../queue/schedules/status.ts";
import type { Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import { withStore } from "../../service/redis.ts";
import { runSchedule } from "../../worker/run-schedule.ts";
import { FILE_HELP, printJson, readInput } from "../io.ts";
import { withProjectionContext } from "../projection-context.ts";
import { deliverOption, printResults, type ResultFlags, withResultFlags } from "./batches.ts";
import { followRun } from "./projections.ts";

/** Says on standard error that the schedule is overdue, if it is, and gives it back. */
function warnIfOverdue(schedule: Schedule): Schedule {
  const { name, overdue, overdue_since, last_run } = schedule;
  const cause = last_run?.error ?? "Check that a worker is running, and that the queue calc-schedules is not paused.";
  if (overdue) console.error(`Schedule ${JSON.stringify(name)} is overdue since ${overdue_since}. ${cause}`);
  return schedule;
}

export function registerSchedules(program: Command): void {
  const schedule = program
    .command("schedule")
    .description("recalculate requests or a projection every night, or on any cron pattern");
  schedule
    .command("create")
    .description("create or replace a schedule")
    .argument("<name>")
    .argument("[file]", FILE_HELP)
    .option("--projection <name>", "run this projection, in place of a file's requests")
    .requiredOption("--cron <pattern>", 'when to run, such as "0 2 * * *"')
    .option("--timezone <zone>", "an IANA time zone, such as America/New_York", "UTC")
    .addOption(deliverOption())
    .action((name: string, file: string | undefined, flags: { projection?: string }) => {
      const options = validate(scheduleOptionsSchema, flags);
      validate(nameSchema, name, "name");
      const { projection } = flags;
      if (projection !== undefined && file === undefined) {
        return withStore(async (store) => printJson(await saveProjectionSchedule(store, name, options, projection)));
      }
      if (file === undefined || projection !== undefined)
        throw new Error("Give either a file of requests or --projection.");
      return withStore((store) =>
        withRequests(readInput(file), async (requests) =>
          printJson(await saveSchedule(store, name, options, requests)),
        ),
      );
    });
  schedule
    .command("list")
    .description("show the schedules")
    .action(() =>
      withStore(async (store) => printJson({ schedules: (await listSchedules(store)).map(warnIfOverdue) })),
    );
  withResultFlags(schedule.command("run <name>").description("run a schedule now")).action(
    (name: string, flags: ResultFlags) =>
      withProjectionContext(async (context) => {
        const { store } = context;
        const started = await runSchedule(context, await readSchedule(store, name));
        if (!flags.wait) await printJson(started);
        else await ("jobs" in started ? printResults(store, started.batch_id, flags) : followRun(store, started));
      }),
  );

  const actions: [string, string, (store: Store, name: string) => Promise<unknown>][] = [
    [
      "show",
      "show a schedule, with its next and last run",
      (store, name) => getSchedule(store, name).then(warnIfOverdue),
    ],
    ["pause", "stop a schedule from firing", (store, name) => setSchedulePaused(store, name, true)],
    ["resume", "let a paused schedule fire again", (store, name) => setSchedulePaused(store, name, false)],
    ["delete", "delete a schedule", (store, name) => deleteSchedule(store, name).then(() => ({ deleted: name }))],
  ];
  for (const [command, description, act] of actions) {
    schedule
      .command(`${command} <name>`)
      .description(description)
      .action((name: string) => withStore(async (store) => printJson(await act(store, name))));
  }
}
