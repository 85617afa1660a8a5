import type { Command } from "commander";
import { findModel, listModels } from "../../models/registry.ts";
import { mapInOrder } from "../../worker/ordered-pool/index.ts";
import { loadPlugins } from "../../worker/plugins.ts";
import type { ContractSetup } from "../contract/thread.ts";
import { print, printJson } from "../io.ts";
import { modelsDir, timeLimitMs } from "../plugins.ts";
import { formatTable, printable } from "../table.ts";

async function list({ json }: { json?: boolean }): Promise<void> {
  const { files } = await loadPlugins(modelsDir());
  const models = listModels().map((model) => ({
    name: model.name,
    uses_predictors: model.usesPredictors,
    cost: model.cost,
    file: files.get(model) ?? null,
  }));
  if (json) return printJson({ models });
  const rows = models.map(({ name, uses_predictors, cost, file }) => ({
    name,
    predictors: uses_predictors ? "yes" : "no",
    cost,
    source: file ?? "built in",
  }));
  await print(formatTable(rows));
}

async function check(name: string): Promise<void> {
  await loadPlugins(modelsDir());
  const model = findModel(name);
  if (!model) {
    const known = listModels().map((one) => one.name);
    throw new Error(`There is no model "${name}". Use one of ${known.join(", ")}, or set MODELS_DIR to its folder.`);
  }
  const checks = (await import("../contract/checks.ts")).checksFor(model);
  let isHung = false;
  const complaints = mapInOrder<ContractSetup, number, string | null>(checks.keys(), {
    module: new URL("../contract/thread.js", import.meta.url),
    setup: { name, modelsDir: modelsDir() },
    threads: 1,
    timeoutMs: await timeLimitMs(),
    onLoss(_, { timedOut, reason }) {
      isHung ||= timedOut;
      return `It ${reason}.`;
    },
  });

  let [done, passed] = [0, 0];
  for await (const group of complaints) {
    for (const complaint of group) {
      const { title } = checks[done++];
      if (complaint === null) passed++;
      await print(complaint === null ? `ok    ${title}\n` : `FAIL  ${title}\n      ${printable(complaint)}\n`);
    }
    // Each further check might wait out the limit too.
    if (isHung) break;
  }
  const rest = done < checks.length ? ` The last ${checks.length - done} were not run.` : "";
  await print(`\n${model.name} passed ${passed} of ${checks.length} checks.${rest}\n`);
  if (passed < checks.length) process.exitCode = 1;
}

export function registerModelCommands(program: Command): void {
  program
    .command("models")
    .description("list the built-in models and the plug-ins in MODELS_DIR")
    .option("--json", "as JSON")
    .action(list)
    .command("check <name>")
    .description("hold a model against the contract that every model must meet; exit with 1 if it fails")
    .action(check);
}
