import { HandBack } from "../queue/bullmq/worker.ts";
import { countLightJobsAhead, requeueHeavyJob } from "../queue/jobs/heavy-scheduling.ts";
import type { Store } from "../queue/store.ts";

const POLL_MS = 25;

/**
 * Holds a worker to as many heavy jobs as it has threads for them. Otherwise its slots (the jobs that BullMQ lets it
 * hold at a time) would fill with heavy jobs, light jobs would wait behind them, and other workers would stay idle.
 *
 * A slot that fetches one heavy job too many hands it back, and then pauses, or it would fetch the same job again.
 * It resumes when a heavy thread is free or a light job is next in the queue.
 */
export class HeavyLimiter {
  private readonly store: Store;
  private readonly threads: number;
  private running = 0;
  private readonly pausedSlots: (() => void)[] = [];
  private isPolling = false;
  private isClosed = false;

  constructor(store: Store, threads: number) {
    this.store = store;
    this.threads = threads;
  }

  /** Runs `work` for the job if a heavy thread is free, and else gives what hands the job back. */
  async runOrHandBack<T>(job: { id?: string; token?: string }, work: () => Promise<T>): Promise<T | HandBack> {
    if (this.running >= this.threads) {
      return new HandBack(() =>
        requeueHeavyJob(this.store, String(job.id), String(job.token)).finally(() => this.pauseSlot()),
      );
    }
    this.running++;
    try {
      return await work();
    } finally {
      this.running--;
    }
  }

  /** A shutdown waits for every slot, so none may stay paused. */
  close(): void {
    this.isClosed = true;
    this.resumeSlots(Infinity);
  }

  private pauseSlot(): Promise<void> {
    if (this.isClosed) return Promise.resolve();
    const resumed = new Promise<void>((resume) => this.pausedSlots.push(resume));
    if (!this.isPolling) this.poll();
    return resumed;
  }

  private resumeSlots(count: number): void {
    for (const resume of this.pausedSlots.splice(0, count)) resume();
  }

  private poll(): void {
    this.isPolling = this.pausedSlots.length > 0;
    if (!this.isPolling) return;
    setTimeout(async () => {
      const lightJobs = await countLightJobsAhead(this.store, this.pausedSlots.length || 1).catch(() => 0);
      this.resumeSlots(lightJobs + this.threads - this.running);
      this.poll();
    }, POLL_MS);
  }
}
