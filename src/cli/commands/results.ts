import type { Command } from "commander";
import { getJobStatus } from "../../queue/jobs/status.ts";
import { acknowledgeLease, leaseResults } from "../../queue/results/leases.ts";
import { historyQuerySchema, predictorIdSchema, readHistory } from "../../queue/runs/history.ts";
import type { Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import { withStore } from "../../service/redis.ts";
import { print, printJson } from "../io.ts";
import { formatTable, signed } from "../table.ts";

async function history(store: Store, id: string, flags: { json?: boolean }): Promise<void> {
  const page = await readHistory(
    store,
    validate(predictorIdSchema, id, "predictor_id"),
    validate(historyQuerySchema, flags),
  );
  if (page.warning) console.error(`calc-engine: ${page.warning}`);
  if (flags.json || !process.stdout.isTTY) return printJson(page);
  if (page.runs.length === 0) return print(`predictor_id ${id} has no runs.\n`);
  const rows = page.runs.map((run) => ({
    finished: run.finished_at.slice(0, 19).replace("T", " "),
    model: run.model_name,
    outcome: run.outcome,
    base_date: run.base_date,
    final_score: run.error_code ?? run.final_score?.toFixed(4),
    "score moved": signed(run.change?.final_score, 4),
    "forecast moved": signed(run.change?.forecast_percent, 2, "%"),
    job: run.job_id,
  }));
  await print(formatTable(rows));
  if (page.next_cursor) await print(`${page.total} runs in all. For more, add --cursor ${page.next_cursor}\n`);
}

/** A page is acknowledged only once it is written, so a failure here loses nothing. */
async function collect(store: Store): Promise<void> {
  for (;;) {
    const { lease_id, results } = await leaseResults(store, { limit: 500, lease_seconds: 60 });
    if (!lease_id) return;
    const lines = results.map(({ result }) => `${JSON.stringify(result)}\n`).join("");
    await new Promise<void>((resolve, reject) =>
      process.stdout.write(lines, (error) => (error ? reject(error) : resolve())),
    );
    await acknowledgeLease(store, lease_id);
  }
}

export function registerResults(program: Command): void {
  program
    .command("history <predictor_id>")
    .description("show a predictor_id's runs, newest first: a table on a terminal, else JSON")
    .option("--limit <count>", "runs a page")
    .option("--cursor <cursor>", "the page before's next_cursor")
    .option("--json", "JSON on a terminal too")
    .action((id: string, flags) => withStore((store) => history(store, id, flags)));

  program
    .command("job <id>")
    .description("show a job's state and result")
    .action((id: string) =>
      withStore(async (store) => {
        const { state, run } = await getJobStatus(store, id);
        await printJson({ job_id: id, state, result: run?.output ?? null });
      }),
    );

  program
    .command("collect")
    .description("print the results on the result queue, one a line, and remove them from it")
    .action(() => withStore(collect));
}
