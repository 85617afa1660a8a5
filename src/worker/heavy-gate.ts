import { clearWayForLightJobs } from "../queue/jobs/heavy-scheduling.ts";
import type { Store } from "../queue/store.ts";

const PEEK_MS = 25;

/** Thrown for a heavy job while every heavy thread is taken. */
export class NoHeavyThread extends Error {}

/**
 * Keeps a worker from filling its slots with heavy jobs, which would starve light jobs and idle workers. A slot that
 * draws a heavy job beyond the threads hands it back and parks here, until it could draw a job that it can run.
 */
export class HeavyGate {
  private readonly store: Store;
  private readonly threads: number;
  private running = 0;
  private readonly parked: (() => void)[] = [];
  private watching = false;
  private open = false;

  constructor(store: Store, threads: number) {
    this.store = store;
    this.threads = threads;
  }

  async withThread<T>(work: () => Promise<T>): Promise<T> {
    if (this.running >= this.threads) throw new NoHeavyThread();
    this.running++;
    try {
      return await work();
    } finally {
      this.running--;
    }
  }

  park(): Promise<void> {
    if (this.open) return Promise.resolve();
    const woken = new Promise<void>((wake) => this.parked.push(wake));
    if (!this.watching) this.watch();
    return woken;
  }

  /** At shutdown, which waits for every slot. */
  release(): void {
    this.open = true;
    this.wake(Infinity);
  }

  private wake(count: number): void {
    for (const wake of this.parked.splice(0, count)) wake();
  }

  private watch(): void {
    this.watching = this.parked.length > 0;
    if (!this.watching) return;
    setTimeout(async () => {
      const runnable = await clearWayForLightJobs(this.store, this.parked.length || 1).catch(() => 0);
      this.wake(runnable + this.threads - this.running);
      this.watch();
    }, PEEK_MS);
  }
}
