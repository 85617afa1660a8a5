import type { Command } from "commander";
import { requireHealthy, requireReady } from "../../queue/capacity.ts";
import { createLogger } from "../../service/logger.ts";
import { findRedisUrl, withStore } from "../../service/redis.ts";
import { loadSettings } from "../../service/settings.ts";
import { runUntilSignal } from "../signals.ts";

export function registerService(program: Command): void {
  program
    .command("serve")
    .description("run the API, the dashboard and a worker")
    .option("--no-worker", "leave the worker out")
    .action(({ worker }: { worker: boolean }) =>
      runUntilSignal(async () => (await import("../../service/service.ts")).startService(loadSettings(), { worker })),
    );

  program
    .command("worker")
    .description("run a worker")
    .action(() =>
      runUntilSignal(async () => {
        const settings = loadSettings();
        const { startWorkerOn } = await import("../../service/worker.ts");
        return startWorkerOn(settings, await findRedisUrl(settings), createLogger(settings.LOG_LEVEL), true);
      }),
    );

  program
    .command("health")
    .description("exit with 0 if Redis answers")
    .option("--ready", "and has room for a submission")
    .action(({ ready }: { ready?: boolean }) =>
      withStore(async (store) => {
        await (ready ? requireReady(store) : requireHealthy(store));
        console.log("ok");
      }),
    );
}
