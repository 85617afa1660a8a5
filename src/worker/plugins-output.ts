// Standard output carries results or the JSON log, so whatever a plug-in prints goes to standard error.
import { writeSync } from "node:fs";

type Write = typeof process.stdout.write;

let diversions = 0;
let originalWrite: Write;

/** Sends standard output to standard error while `load` runs. Calls may overlap. */
export async function withStdoutDiverted(load: () => Promise<void>): Promise<void> {
  if (diversions++ === 0) {
    originalWrite = process.stdout.write;
    process.stdout.write = process.stderr.write.bind(process.stderr);
  }
  try {
    await load();
  } finally {
    if (--diversions === 0) process.stdout.write = originalWrite;
  }
}

/** A thread's own streams hold their text until the thread is idle, which a busy or hung one never is. */
function writeAtOnce(chunk: string | Uint8Array, ...rest: unknown[]): boolean {
  try {
    writeSync(2, Buffer.from(chunk));
  } catch {
    // A full or closed standard error must not fail the calculation.
  }
  const done = rest.at(-1);
  if (typeof done === "function") queueMicrotask(() => done());
  return true;
}

/** For a thread that runs plug-ins: diverts their output for good, and outlives the errors that they leave behind. */
export function containPlugins(): void {
  process.stdout.write = writeAtOnce;
  process.stderr.write = writeAtOnce;
  // A plug-in's timer or promise fails after its own job has ended, and would take the next job down with the thread.
  process.on("uncaughtException", (error) => console.error("A plug-in left an error unhandled:", error));
}
