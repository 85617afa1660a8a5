#!/usr/bin/env node
import { Command } from "commander";
import { VERSION } from "../version.ts";
import { registerCommands } from "./commands/index.ts";
import { loadEnvFile } from "./env-file.ts";
import { exitWhenWritten } from "./io.ts";
import { loadPluginsFor, modelsDir } from "./plugins.ts";

// EPIPE means that a reader such as `head` has closed the pipe, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") console.error(`calc-engine: cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? undefined : 1);
});

const program = new Command("calc-engine")
  .description("Backtests, scores and forecasts monthly employment")
  .version(VERSION);
try {
  loadEnvFile();
  await registerCommands(program, process.argv[2]);
  program.hook("preSubcommand", (_, command) => loadPluginsFor(command));
  await program.parseAsync();
} catch (error) {
  console.error(`calc-engine: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
// A timer or a connection that a plug-in opened would keep the process alive.
if (modelsDir()) await exitWhenWritten();
