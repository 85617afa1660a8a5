import type { CalculationReply, CalculationTask } from "./tasks.ts";
import type { ThreadPool } from "./thread-pool.ts";

const GROUP_SIZE = 16;

interface Waiting {
  task: CalculationTask;
  onSlow: (stage: string) => void;
  resolve: (reply: CalculationReply | Promise<CalculationReply>) => void;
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
    return new Promise((resolve) => {
      this.waiting.push({ task, onSlow, resolve });
      if (this.feeders === this.threads) return;
      this.feeders++;
      // Jobs come from Redis in bursts, and the rest of this one is still to be read.
      setImmediate(() => this.feed());
    });
  }

  private async feed(): Promise<void> {
    while (this.waiting.length > 0) {
      const group = this.waiting.splice(0, GROUP_SIZE);
      if (group.length > 1 && (await this.runTogether(group))) continue;
      // Alone, only the calculation that hung or crashed the group is blamed.
      for (const { task, onSlow, resolve } of group) {
        const reply = this.pool.run("calculation", task, onSlow);
        resolve(reply);
        await reply.catch(() => {});
      }
    }
    this.feeders--;
  }

  private async runTogether(group: Waiting[]): Promise<boolean> {
    const tasks = group.map(({ task }) => task);
    const replies = await this.pool.run("calculations", tasks).catch(() => undefined);
    for (const [at, reply] of replies?.entries() ?? []) group[at].resolve(reply);
    return replies !== undefined;
  }
}
