/** The default export of a pool's module. Each thread calls it once, and gets the function that does the work. */
export type Prepare<Setup, Input, Output> = (setup: Setup) => Promise<(input: Input) => Output>;

/** What a thread is started with. */
export interface ThreadData {
  module: string;
  setup: unknown;
  /** Shared memory with the number of the input that the thread is on, counted from 1, or 0 between inputs. */
  current: Int32Array;
}

/** A thread says "ready" once, and then answers each list of inputs. */
export type ThreadMessage<Output> = "ready" | { outputs: Output[]; milliseconds: number };

/** An input whose thread passed the time limit, or ended while it worked on it. */
export interface Loss {
  timedOut: boolean;
  /** Completes a sentence such as "The calculation ...". */
  reason: string;
}

/** An input's place in the order. */
export interface Slot<Input, Output> {
  input: Input;
  result?: { output: Output } | { error: unknown };
}
