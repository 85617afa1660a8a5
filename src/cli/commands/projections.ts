import { type Command, InvalidArgumentError } from "commander";
import { listQuerySchema } from "../../queue/batches/status.ts";
import { nameSchema } from "../../queue/ids.ts";
import { listAdjustments } from "../../queue/projections/adjustments.ts";
import { cancelProjection, deleteProjection } from "../../queue/projections/manage.ts";
import { readOutput } from "../../queue/projections/output.ts";
import {
  type ProjectionRun,
  readFinishedRun,
  readProjection,
  readProjectionRun,
} from "../../queue/projections/records.ts";
import { getProjection, listProjectionRuns, listProjections } from "../../queue/projections/status.ts";
import type { Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import { withStore } from "../../service/redis.ts";
import { addAdjustments, removeAdjustment, replaceAdjustments } from "../../worker/projections/adjust.ts";
import { startProjection } from "../../worker/projections/start.ts";
import { print, printJson } from "../io.ts";
import { followProgress } from "../progress.ts";
import { type ProjectionFlags, withOutFlag, withProjectionFlags } from "../project/flags.ts";
import { projectionOptionsOf } from "../project/inputs.ts";
import { checkOutputs, writeOutputs } from "../project/outputs.ts";
import { formatSummary } from "../project/summary.ts";
import { withProjectionContext } from "../projection-context.ts";

interface StartFlags extends ProjectionFlags {
  dataset?: string;
  wait?: boolean;
  adjustmentsVersion?: number;
}

const VERSION_FLAG = "--adjustments-version <version>";
const VERSION_HELP = "the version of the stored adjustments that the file replaces, if it drops any";

function parseVersion(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

async function download(store: Store, name: string, runId: string | undefined, out: string[]): Promise<void> {
  const projection = await readOutput(store, await readFinishedRun(store, name, runId));
  await writeOutputs(out, projection);
  await print(formatSummary(projection, out));
}

/** Waits for the run, then writes its files and prints its summary. Throws if it fails or is cancelled. */
export async function followRun(store: Store, run: ProjectionRun, out: string[] = []): Promise<void> {
  await followProgress(store.queues.projections, async () => {
    const { done, total, state } = await readProjectionRun(store, run.projection, run.run_id);
    return { done, total, isOver: state !== "running", note: "series forecast" };
  });
  await download(store, run.projection, run.run_id, out);
}

async function start(name: string, flags: StartFlags): Promise<void> {
  const { dataset, out = [], adjustmentsVersion } = flags;
  validate(nameSchema, name, "name");
  await checkOutputs(out, [flags.hierarchy, flags.adjustments]);
  const request = { ...(await projectionOptionsOf(flags)), dataset, adjustments_version: adjustmentsVersion };
  await withProjectionContext(async (context) => {
    const run = await startProjection(context, name, request);
    if (!flags.wait && out.length === 0) return printJson(run);
    console.error(`Started run ${run.run_id}`);
    await followRun(context.store, run, out);
  });
}

async function adjust(
  name: string,
  file: string,
  flags: { replace?: boolean; adjustmentsVersion?: number },
): Promise<void> {
  const { adjustments = [] } = await projectionOptionsOf({ adjustments: file });
  const list = await withProjectionContext((context) =>
    flags.replace || flags.adjustmentsVersion !== undefined
      ? replaceAdjustments(context, name, adjustments, flags.adjustmentsVersion)
      : addAdjustments(context, name, adjustments),
  );
  await printJson(list);
}

export function registerProjections(program: Command): void {
  const projection = program
    .command("projection")
    .description("project a stored dataset on the workers, and keep its hierarchy and adjustments");
  withProjectionFlags(projection.command("start <name>"))
    .description("start a run on the dataset's newest version; options that are left out stay as they were")
    .option("--dataset <name>", "the dataset (default: the projection's, or the one with its name)")
    .option(VERSION_FLAG, VERSION_HELP, parseVersion)
    .option("--wait", "wait for the run and print its summary, as --out does too")
    .action(start);
  withOutFlag(projection.command("download <name>"))
    .description("print the newest finished run's summary, and write its files")
    .option("--run <id>", "an earlier run")
    .action(async (name: string, { run, out = [] }: { run?: string; out?: string[] }) => {
      await checkOutputs(out);
      await withStore((store) => download(store, name, run, out));
    });
  projection
    .command("show <name>")
    .description("show a projection, with its latest run's progress")
    .option("--wait", "wait for that run and print its summary")
    .action((name: string, { wait }: { wait?: boolean }) =>
      withStore(async (store) => {
        const status = await getProjection(store, name);
        await (wait && status.latest_run ? followRun(store, status.latest_run) : printJson(status));
      }),
    );
  projection
    .command("list")
    .description("show the projections")
    .action(() => withStore(async (store) => printJson({ projections: await listProjections(store) })));
  projection
    .command("runs <name>")
    .description("show a projection's runs, newest first")
    .option("--limit <count>", "how many")
    .action((name: string, flags) =>
      withStore(async (store) =>
        printJson({ runs: await listProjectionRuns(store, name, validate(listQuerySchema, flags).limit) }),
      ),
    );
  projection
    .command("adjust <name> <file>")
    .description("add a file's adjustments, and update the newest finished run")
    .option("--replace", "keep only the file's adjustments")
    .option(VERSION_FLAG, VERSION_HELP, parseVersion)
    .action(adjust);
  projection
    .command("remove-adjustment <name> <id>")
    .description("remove an adjustment, and update the newest finished run")
    .action(async (name: string, id: string) =>
      printJson(await withProjectionContext((context) => removeAdjustment(context, name, id))),
    );

  const actions: [string, string, (store: Store, name: string) => Promise<unknown>][] = [
    [
      "adjustments",
      "show the adjustments, with their ids and their version",
      (store, name) => readProjection(store, name).then(listAdjustments),
    ],
    ["cancel", "stop the run in progress", cancelProjection],
    [
      "delete",
      "delete a projection with its adjustments and runs",
      (store, name) => deleteProjection(store, name).then(() => ({ deleted: name })),
    ],
  ];
  for (const [command, description, act] of actions) {
    projection
      .command(`${command} <name>`)
      .description(description)
      .action((name: string) => withStore(async (store) => printJson(await act(store, name))));
  }
}
