#!/usr/bin/env node
import { Command } from "commander";
import { registerRun } from "./commands/run.ts";

const program = new Command("calc-engine").description("Backtests, scores and forecasts monthly employment");
registerRun(program);
await program.parseAsync();
