import { Worker } from "node:worker_threads";
import { RESOURCE_LIMITS, WATCH_MS } from "../thread-limits.ts";
import type { Loss, Slot, ThreadData, ThreadMessage } from "./protocol.ts";

export interface ThreadEvents<Input, Output> {
  ready(): void;
  answered(count: number, milliseconds: number): void;
  /** The thread is gone. `culprit` is the one of the `unanswered` inputs that it was on, if any. */
  ended(loss: Loss, unanswered: Slot<Input, Output>[], culprit: Slot<Input, Output> | undefined): void;
}

/** One thread of an ordered pool, as the main thread sees it. */
export class PoolThread<Input, Output> {
  isReady = false;
  answered = 0;
  /** The inputs that were sent and not answered, oldest first. */
  readonly pending: Slot<Input, Output>[] = [];
  private readonly current = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker: Worker;
  private watch: NodeJS.Timeout | undefined;
  private loss: Loss | undefined;
  /** The number of the input that passed the time limit. */
  private overdue: number | undefined;

  constructor(data: Omit<ThreadData, "current">, timeoutMs: number | undefined, events: ThreadEvents<Input, Output>) {
    this.worker = new Worker(new URL("./thread.js", import.meta.url), {
      workerData: { ...data, current: this.current } satisfies ThreadData,
      resourceLimits: RESOURCE_LIMITS,
    });
    this.worker.on("message", (message: ThreadMessage<Output>) => {
      if (message === "ready") {
        this.isReady = true;
        return events.ready();
      }
      const { outputs, milliseconds } = message;
      for (const [at, slot] of this.pending.splice(0, outputs.length).entries()) slot.result = { output: outputs[at] };
      this.answered += outputs.length;
      events.answered(outputs.length, milliseconds);
    });
    this.worker.on("error", (error: unknown) => {
      this.loss ??= { timedOut: false, reason: `lost its thread: ${error instanceof Error ? error.message : error}` };
    });
    this.worker.on("exit", (code) => {
      clearInterval(this.watch);
      const loss = this.loss ?? { timedOut: false, reason: `ended its thread with exit code ${code}` };
      const number = this.overdue ?? Atomics.load(this.current, 0);
      events.ended(loss, this.pending, this.pending[number - this.answered - 1]);
    });
    if (timeoutMs !== undefined) this.enforce(timeoutMs);
  }

  private enforce(timeoutMs: number): void {
    let seen = 0;
    let since = 0;
    this.watch = setInterval(() => {
      const number = Atomics.load(this.current, 0);
      if (number !== seen) [seen, since] = [number, performance.now()];
      if (number === 0 || performance.now() - since <= timeoutMs) return;
      this.loss = { timedOut: true, reason: `passed its limit of ${timeoutMs / 1000} s` };
      this.overdue = number;
      this.stop();
    }, WATCH_MS);
  }

  send(slots: Slot<Input, Output>[]): void {
    this.pending.push(...slots);
    this.worker.postMessage(slots.map(({ input }) => input));
  }

  stop(): void {
    clearInterval(this.watch);
    void this.worker.terminate();
  }
}
