#!/usr/bin/env node
import { Command } from "commander";
import { VERSION } from "../version.ts";
import { registerRun } from "./commands/run.ts";
import { loadEnvFile } from "./env-file.ts";

// A reader such as `head` has had enough.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") console.error(`calc-engine: cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? undefined : 1);
});

const program = new Command("calc-engine")
  .description("Backtests, scores and forecasts monthly employment")
  .version(VERSION);
try {
  loadEnvFile();
  registerRun(program);
  // `run` starts several times faster without the code for Redis.
  if (process.argv[2] !== "run") (await import("./commands/index.ts")).registerRedisCommands(program);
  await program.parseAsync();
} catch (error) {
  console.error(`calc-engine: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
