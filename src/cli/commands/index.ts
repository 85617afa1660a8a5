import type { Command } from "commander";
import { registerBatches } from "./batches.ts";
import { registerResults } from "./results.ts";
import { registerSchedules } from "./schedules.ts";
import { registerService } from "./service.ts";

export function registerRedisCommands(program: Command): void {
  registerService(program);
  registerBatches(program);
  registerResults(program);
  registerSchedules(program);
}
