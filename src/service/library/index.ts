// The code for Redis loads on first use, so that a program that only calls `calculate` starts quickly.
import type { Client, ConnectOptions, RunningWorker, WorkerOptions } from "./types.ts";

/** Connects to the service's Redis. Rejects if a setting is wrong or Redis does not answer. */
export async function createClient(options: ConnectOptions = {}): Promise<Client> {
  return (await import("./client.ts")).openClient(options);
}

/** Runs a worker in this process. Rejects if a setting or a plug-in is wrong, or Redis does not answer. */
export async function startWorker(options: WorkerOptions = {}): Promise<RunningWorker> {
  return (await import("./worker.ts")).openWorker(options);
}
