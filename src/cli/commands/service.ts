import type { Command } from "commander";
import { requireHealthy, requireReady } from "../../queue/capacity.ts";
import { createLogger } from "../../service/logger.ts";
import { withStore } from "../../service/redis.ts";
import { loadSettings } from "../../service/settings.ts";
import { runUntilSignal } from "../signals.ts";
import { registerPurge } from "./purge.ts";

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
        const { startLoneWorker } = await import("../../service/worker.ts");
        return startLoneWorker(settings, createLogger(settings.LOG_LEVEL));
      }),
    );

  program
    .command("health")
    .description("exit with 0 if Redis answers")
    .option("--ready", "and takes writes, and has room for a submission")
    .action(({ ready }: { ready?: boolean }) =>
      withStore(async (store) => {
        await (ready ? requireReady(store) : requireHealthy(store));
        console.log("ok");
      }),
    );

  registerPurge(program);
}
