import { type Command, Option } from "commander";
import { cancelBatch } from "../../queue/batches/cancel.ts";
import { openBatchResults } from "../../queue/batches/results.ts";
import { retryBatch } from "../../queue/batches/retry.ts";
import { withRequests } from "../../queue/batches/spool.ts";
import { getBatch, listBatches, listQuerySchema } from "../../queue/batches/status.ts";
import { deliverOptionSchema, submitBatch } from "../../queue/batches/submit.ts";
import type { Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import { withStore } from "../../service/redis.ts";
import { type ExportFormat, exportFormatSchema, exportRuns } from "../../views/export-runs.ts";
import { FILE_HELP, print, printJson, readInput } from "../io.ts";
import { followProgress } from "../progress.ts";

export interface ResultFlags {
  wait?: boolean;
  format: ExportFormat;
  ranked?: boolean;
}

interface SubmitFlags extends ResultFlags {
  urgent?: boolean;
  idempotencyKey?: string;
  deliver: "queue" | "batch";
}

const UNFINISHED_SUBMISSION =
  "The submission has not finished. If it was cut short, send it again with its idempotency key, or cancel the batch.";

/** For a command that `submits`, there are results to print only after a wait, so asking for their form implies one. */
export function withResultFlags(command: Command, { submits } = { submits: true }): Command {
  const implied = submits ? { wait: true } : {};
  return command
    .option("--wait", "wait for the batch, then print its results; exit with 1 if any is a failure")
    .addOption(
      new Option("--format <format>", exportFormatSchema.description)
        .choices(exportFormatSchema.unwrap().options)
        .default("jsonl")
        .implies(implied),
    )
    .addOption(new Option("--ranked", "best final_score first within each outcome").implies(implied));
}

export function deliverOption(): Option {
  return new Option("--deliver <where>", deliverOptionSchema.description)
    .choices(deliverOptionSchema.unwrap().options)
    .default("queue");
}

export async function printResults(
  store: Store,
  batchId: string,
  { wait, format, ranked = false }: ResultFlags,
): Promise<void> {
  if (wait) {
    await followProgress(store.queues.jobs, async () => {
      const { state, total, pending, failed, seconds_left } = await getBatch(store, batchId);
      const note = [failed > 0 && `${failed} failed`, seconds_left && `${seconds_left} s left`]
        .filter(Boolean)
        .join(", ");
      const hindrance = state === "submitting" ? UNFINISHED_SUBMISSION : undefined;
      return { done: total - pending, total, isOver: pending === 0, note, hindrance };
    });
  }
  const { total, pending, completed } = await getBatch(store, batchId);
  if (pending > 0) console.error(`${pending} of ${total} jobs have no result yet. Use --wait to wait for them.`);
  for await (const text of exportRuns(await openBatchResults(store, batchId, ranked), format)) await print(text);
  if (wait && completed < total) process.exitCode = 1;
}

export function registerBatches(program: Command): void {
  withResultFlags(program.command("submit").description("submit requests as a batch").argument("<file>", FILE_HELP))
    .option("--urgent", "go before other batches")
    .option("--idempotency-key <key>", "the same key and requests again make no new jobs")
    .addOption(deliverOption())
    .action((file: string, flags: SubmitFlags) =>
      withStore(async (store) => {
        const receipt = await withRequests(readInput(file), (requests) => submitBatch(store, requests, flags));
        if (!flags.wait) return printJson(receipt);
        console.error(`Submitted batch ${receipt.batch_id}`);
        await printResults(store, receipt.batch_id, flags);
      }),
    );

  const batch = program.command("batch").description("follow, download, cancel and retry batches");
  batch
    .command("list")
    .description("show the newest batches")
    .option("--limit <count>", "how many")
    .action((flags) =>
      withStore(async (store) =>
        printJson({ batches: await listBatches(store, validate(listQuerySchema, flags).limit) }),
      ),
    );
  withResultFlags(batch.command("results <id>").description("print a batch's results"), { submits: false }).action(
    (id: string, flags: ResultFlags) => withStore((store) => printResults(store, id, flags)),
  );
  const actions = [
    ["status", "show a batch's counts, progress and time left", getBatch],
    ["cancel", "end the jobs that have not started", cancelBatch],
  ] as const;
  for (const [name, description, act] of actions) {
    batch
      .command(`${name} <id>`)
      .description(description)
      .action((id: string) => withStore(async (store) => printJson(await act(store, id))));
  }
  batch
    .command("retry <id>")
    .description("run the failed and cancelled jobs again")
    .option("--newest-dataset", "use each dataset's newest version, not the one that the batch was submitted with")
    .action((id: string, flags: { newestDataset?: boolean }) =>
      withStore(async (store) => {
        const receipt = await retryBatch(store, id, { dataset: flags.newestDataset ? "newest" : "pinned" });
        if (receipt.note) console.error(receipt.note);
        await printJson(receipt);
      }),
    );
}
