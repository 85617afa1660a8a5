import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Prepare, Slot } from "./protocol.ts";
import { Scheduler, type SchedulerOptions } from "./scheduler.ts";

export type { Loss, Prepare } from "./protocol.ts";

export interface PoolOptions<Setup, Input, Output>
  extends Pick<SchedulerOptions<Input, Output>, "timeoutMs" | "startsEarly" | "onLoss"> {
  /** A built module whose default export is a `Prepare`. Its setup, inputs and outputs are copied between threads. */
  module: URL;
  setup: Setup;
  /** The most inputs that are worked on at once. The number of cores by default. */
  threads?: number;
}

/**
 * Works through the inputs on all cores, and yields the outputs in input order, a few at a time, as soon as they are
 * there. It reads only a little ahead of its consumer, so memory stays level.
 *
 * The calling thread works too, and other threads start only once the input has proved long. With a `timeoutMs`, all
 * work is done in other threads, since only those can be ended.
 */
export async function* mapInOrder<Setup, Input, Output>(
  inputs: Iterable<Input> | AsyncIterable<Input>,
  {
    module,
    setup,
    threads = availableParallelism(),
    timeoutMs,
    startsEarly,
    onLoss,
  }: PoolOptions<Setup, Input, Output>,
): AsyncGenerator<Output[]> {
  const importPrepare = async (): Promise<Prepare<Setup, Input, Output>> => (await import(module.href)).default;
  const work = timeoutMs === undefined ? await (await importPrepare())(setup) : undefined;
  const [changed, consumed] = [new Signal(), new Signal()];
  const scheduler = new Scheduler<Input, Output>(
    { module: module.href, setup, threads, timeoutMs, startsEarly, onLoss, work },
    changed.notify,
  );
  const slots: Slot<Input, Output>[] = [];
  let end: { error?: unknown } | undefined;

  async function read(): Promise<void> {
    for await (const input of inputs) {
      const slot = { input };
      slots.push(slot);
      scheduler.add(slot);
      changed.notify();
      while (!end && scheduler.hasEnough(slots.length)) await consumed.wait();
      if (end) return;
    }
  }
  // An input that fails is reported after the outputs of all that came before it.
  read()
    .then(
      () => (end = {}),
      (error) => (end = { error }),
    )
    .finally(changed.notify);

  try {
    while (!end || slots.length > 0) {
      // Lets the threads' answers in, and the reader take all that has arrived.
      await nextTurn();
      const worked = scheduler.dispatch();
      const outputs = takeOutputs(slots);
      if (outputs.length > 0) yield outputs;
      consumed.notify();
      if (!worked && outputs.length === 0 && (!end || slots.length > 0)) await changed.wait();
    }
    if ("error" in end) throw end.error;
  } finally {
    end ??= {};
    consumed.notify();
    scheduler.stop();
  }
}

/** Removes the answered slots at the front. A failed one is thrown once it is the first. */
function takeOutputs<Output>(slots: Slot<unknown, Output>[]): Output[] {
  const outputs: Output[] = [];
  for (const { result } of slots) {
    if (result && "output" in result) outputs.push(result.output);
    else if (result && outputs.length === 0) throw result.error;
    else break;
  }
  slots.splice(0, outputs.length);
  return outputs;
}

/** Wakes the one task that waits on it, if it is waiting. */
class Signal {
  private wake: (() => void) | undefined;

  readonly notify = (): void => {
    this.wake?.();
    this.wake = undefined;
  };

  wait(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }
}
