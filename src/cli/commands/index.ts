import type { Command } from "commander";

type Register = (program: Command) => void;

/** Each file of commands, in the order of the help, under the names that it registers. */
const FILES: [names: string[], load: () => Promise<Register>][] = [
  [["run"], async () => (await import("./run.ts")).registerRun],
  [["project"], async () => (await import("./project.ts")).registerProject],
  [["models"], async () => (await import("./models.ts")).registerModelCommands],
  [["serve", "worker", "health", "purge"], async () => (await import("./service.ts")).registerService],
  [["submit", "batch"], async () => (await import("./batches.ts")).registerBatches],
  [["history", "job", "collect"], async () => (await import("./results.ts")).registerResults],
  [["dataset"], async () => (await import("./datasets.ts")).registerDatasets],
  [["projection"], async () => (await import("./projections.ts")).registerProjections],
  [["schedule"], async () => (await import("./schedules.ts")).registerSchedules],
  [["search"], async () => (await import("./searches.ts")).registerSearches],
  [["demo"], async () => (await import("./demo.ts")).registerDemo],
];

/**
 * Loads only the file of the command that was typed, since the code for Redis takes longer to load than a short `run`
 * takes in all. The help and a name that is not listed here get every command.
 */
export async function registerCommands(program: Command, typed: string | undefined): Promise<void> {
  const chosen = FILES.filter(([names]) => typed !== undefined && names.includes(typed));
  const registers = await Promise.all((chosen.length > 0 ? chosen : FILES).map(([, load]) => load()));
  for (const register of registers) register(program);
}
