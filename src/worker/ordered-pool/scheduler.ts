import { PoolThread } from "./pool-thread.ts";
import type { Loss, Slot } from "./protocol.ts";

/** Inputs go to a thread in groups that take about this long, since a message costs as much as a quick input. */
const GROUP_MS = 10;
/** Larger groups of results make strings that V8 allocates outside its young generation, which is slower. */
const LARGEST_GROUP = 16;
/** A thread holds this many groups, so that it stays busy while the calling thread is at work. */
const GROUPS_A_THREAD = 3;
/** Inputs for each thread that may be read and not yet consumed. It bounds what piles up behind a slow input. */
const WINDOW_A_THREAD = 256;
/**
 * A thread needs about a third of a second to be of use, so one starts only after this much work, or sooner behind a
 * backlog of slow inputs.
 */
const LONG_WORK_MS = 1000;
const BACKLOG = { afterMs: 100, inputs: 32, msEach: 5 };

export interface SchedulerOptions<Input, Output> {
  module: string;
  setup: unknown;
  threads: number;
  /** The time limit for one input. */
  timeoutMs?: number;
  /** Starts one thread at once, so that it loads its code while the first input is still being prepared. */
  startsEarly?: boolean;
  /** Gives the output for an input whose thread timed out or crashed. Without it, the loss is thrown. */
  onLoss?: (input: Input, loss: Loss) => Output;
  /** Given if the calling thread may work too. */
  work?: (input: Input) => Output;
}

/** Decides which thread works on which input, and starts and replaces the threads. */
export class Scheduler<Input, Output> {
  private readonly options: SchedulerOptions<Input, Output>;
  private readonly onChange: () => void;
  private readonly waiting: Slot<Input, Output>[] = [];
  private readonly threads = new Set<PoolThread<Input, Output>>();
  private groupSize = 1;
  private workedMs = 0;
  private msEach = 0;
  private failure: Error | undefined;

  constructor(options: SchedulerOptions<Input, Output>, onChange: () => void) {
    this.options = options;
    this.onChange = onChange;
    if (options.startsEarly && options.threads > 1) this.startThread();
  }

  add(slot: Slot<Input, Output>): void {
    this.waiting.push(slot);
  }

  /** Whether reading should pause, with this many inputs read and not yet consumed. */
  hasEnough(unconsumed: number): boolean {
    const workers = this.threads.size + 1;
    const wanted = Math.max(BACKLOG.inputs, 2 * workers * this.groupSize);
    return this.waiting.length >= wanted || unconsumed >= workers * WINDOW_A_THREAD;
  }

  /** Fills the threads, then works on a group that is left over. Tells whether any input was taken. */
  dispatch(): boolean {
    if (this.failure) throw this.failure;
    const before = this.waiting.length;
    for (let groups = 1; groups <= GROUPS_A_THREAD; groups++) {
      for (const thread of this.threads) {
        // A new thread is slow until its code is compiled, and would hold up the last outputs with full groups.
        const size = Math.min(this.groupSize, thread.answered + 1);
        const hasRoom = thread.isReady && thread.pending.length < groups * size;
        if (hasRoom && this.waiting.length > 0) thread.send(this.waiting.splice(0, size));
      }
    }
    if (this.waiting.length > 0) {
      this.addThreads();
      if (this.options.work) this.workHere(this.options.work);
    }
    return this.waiting.length < before;
  }

  private workHere(work: (input: Input) => Output): void {
    const start = performance.now();
    let count = 0;
    for (const slot of this.waiting) {
      try {
        slot.result = { output: work(slot.input) };
      } catch (error) {
        slot.result = { error };
      }
      if (++count === LARGEST_GROUP || performance.now() - start >= GROUP_MS) break;
    }
    this.waiting.splice(0, count);
    this.noteTime(count, performance.now() - start);
  }

  private noteTime(count: number, milliseconds: number): void {
    this.workedMs += milliseconds;
    this.msEach = Math.max(milliseconds / count, 0.001);
    // It grows by steps, so that one quick failure among slow inputs does not send them all to one thread.
    this.groupSize = Math.min(Math.ceil(GROUP_MS / this.msEach), 2 * this.groupSize, LARGEST_GROUP);
  }

  /** Doubles the threads while those there are cannot keep up, so that quick inputs do not start one on every core. */
  private addThreads(): void {
    const { threads, work } = this.options;
    const isNeeded = !work && this.threads.size === 0;
    const hasBacklog = this.waiting.length >= BACKLOG.inputs && this.msEach >= BACKLOG.msEach;
    if (!isNeeded && this.workedMs < (hasBacklog ? BACKLOG.afterMs : LONG_WORK_MS)) return;
    if (Array.from(this.threads).some((thread) => !thread.isReady)) return;
    const wanted = Math.min(2 * this.threads.size + 1, work ? threads - 1 : threads);
    while (this.threads.size < wanted) this.startThread();
  }

  private startThread(): void {
    const { module, setup, timeoutMs } = this.options;
    const thread: PoolThread<Input, Output> = new PoolThread({ module, setup }, timeoutMs, {
      ready: this.onChange,
      answered: (count, milliseconds) => {
        this.noteTime(count, milliseconds);
        this.onChange();
      },
      ended: (loss, unanswered, culprit) => {
        if (!this.threads.delete(thread)) return;
        if (culprit) culprit.result = this.resultOf(culprit.input, loss);
        // A thread that ends before it has done anything would do so again.
        else if (thread.answered === 0) this.failure = new Error(`The calculation ${loss.reason}.`);
        this.waiting.unshift(...unanswered.filter((slot) => slot !== culprit));
        this.onChange();
      },
    });
    this.threads.add(thread);
  }

  private resultOf(input: Input, loss: Loss): Slot<Input, Output>["result"] {
    try {
      if (!this.options.onLoss) throw new Error(`The calculation ${loss.reason}.`);
      return { output: this.options.onLoss(input, loss) };
    } catch (error) {
      return { error };
    }
  }

  stop(): void {
    for (const thread of this.threads) thread.stop();
    this.threads.clear();
  }
}
