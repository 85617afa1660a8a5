import type { CalculationReply, CalculationTask } from "./tasks.ts";
import type { ThreadPool } from "./thread-pool.ts";

const GROUP_SIZE = 16;

interface Waiting {
  task: CalculationTask;
  onSlow: (stage: string) => void;
  resolve: (reply: CalculationReply) => void;
  reject: (error: unknown) => void;
}

/** Sends light calculations to the threads in groups, since the hop costs about as much as a calculation. */
export class LightLane {
  private readonly pool: ThreadPool;
  private readonly threads: number;
  private readonly waiting: Waiting[] = [];
  private feeders = 0;

  constructor(pool: ThreadPool, threads: number) {
    this.pool = pool;
    this.threads = threads;
  }

  calculate(task: CalculationTask, onSlow: Waiting["onSlow"]): Promise<CalculationReply> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ task, onSlow, resolve, reject });
      if (this.feeders === this.threads) return;
      this.feeders++;
      // Jobs come from Redis in bursts, and the rest of this one is still to be read.
      setImmediate(() => this.feed());
    });
  }

  private async feed(): Promise<void> {
    const position = new Int32Array(new SharedArrayBuffer(4));
    while (this.waiting.length > 0) {
      const group = this.waiting.splice(0, GROUP_SIZE);
      const current = (): Waiting => group[position[0]];
      position[0] = 0;
      try {
        const tasks = group.map(({ task }) => task);
        const replies = await this.pool.run("calculations", { tasks, position }, (stage) => current().onSlow(stage));
        for (const [at, reply] of replies.entries()) group[at].resolve(reply);
      } catch (error) {
        // Only the calculation that hung or crashed the thread is blamed. The others run again.
        const culprit = current();
        culprit.reject(error);
        this.waiting.unshift(...group.filter((member) => member !== culprit));
      }
    }
    this.feeders--;
  }
}
