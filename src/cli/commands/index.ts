import type { Command } from "commander";
import { registerBatches } from "./batches.ts";
import { registerDatasets } from "./datasets.ts";
import { registerDemo } from "./demo.ts";
import { registerResults } from "./results.ts";
import { registerSchedules } from "./schedules.ts";
import { registerSearches } from "./searches.ts";
import { registerService } from "./service.ts";

export function registerRedisCommands(program: Command): void {
  registerService(program);
  registerBatches(program);
  registerResults(program);
  registerDatasets(program);
  registerSchedules(program);
  registerSearches(program);
  registerDemo(program);
}
