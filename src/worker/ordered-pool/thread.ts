import { parentPort, workerData } from "node:worker_threads";
import type { Prepare, ThreadData, ThreadMessage } from "./protocol.ts";

const { module, setup, current }: ThreadData = workerData;
const send = (message: ThreadMessage<unknown>): void => parentPort?.postMessage(message);

/** Ends the thread with an error, even where plug-ins have made it outlive uncaught ones. */
function crash(error: unknown): never {
  process.removeAllListeners("uncaughtException");
  throw error;
}

const prepare: Prepare<unknown, unknown, unknown> = (await import(module)).default;
const work = await prepare(setup).catch(crash);
let count = 0;

parentPort?.on("message", (inputs: unknown[]) => {
  try {
    const start = performance.now();
    const outputs = inputs.map((input) => {
      Atomics.store(current, 0, ++count);
      return work(input);
    });
    send({ outputs, milliseconds: performance.now() - start });
    Atomics.store(current, 0, 0);
  } catch (error) {
    crash(error);
  }
});
send("ready");
