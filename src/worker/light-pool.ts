import type { CalculationReply, CalculationTask } from "./tasks.ts";
import type { ThreadPool } from "./thread-pool.ts";

const LARGEST_GROUP = 16;
const GROUP_MS = 20;
/** The main thread, which talks to Redis, takes about this long a job. More threads than it can keep busy only cost memory. */
const MAIN_THREAD_MS = 0.4;
const FEWEST_THREADS = 2;
/** The weight of the latest calculation in the typical time. */
const SMOOTHING = 0.01;

interface Waiting {
  task: CalculationTask;
  onSlow: (stage: string) => void;
  resolve: (reply: CalculationReply) => void;
  reject: (error: unknown) => void;
}

/** Sends light calculations to the threads in groups, since a message to a thread costs about as much as a calculation. */
export class LightPool {
  private readonly pool: ThreadPool;
  private readonly threads: number;
  private readonly waiting: Waiting[] = [];
  private senders = 0;
  private typicalMs = MAIN_THREAD_MS;

  constructor(pool: ThreadPool, threads: number) {
    this.pool = pool;
    this.threads = threads;
  }

  calculate(task: CalculationTask, onSlow: Waiting["onSlow"]): Promise<CalculationReply> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ task, onSlow, resolve, reject });
      const useful = Math.max(FEWEST_THREADS, Math.floor(this.typicalMs / MAIN_THREAD_MS));
      if (this.senders >= Math.min(this.threads, useful)) return;
      this.senders++;
      // Jobs come from Redis in bursts, and the rest of this one is still to be read.
      setImmediate(() => this.sendGroups());
    });
  }

  private noteTime(timings: Record<string, number>): void {
    const milliseconds = Object.values(timings).reduce((sum, stage) => sum + stage, 0);
    // A geometric mean, so that a pause or a cold thread does not pass for a slow model.
    this.typicalMs *= (Math.max(milliseconds, 0.01) / this.typicalMs) ** SMOOTHING;
  }

  private async sendGroups(): Promise<void> {
    const position = new Int32Array(new SharedArrayBuffer(4));
    while (this.waiting.length > 0) {
      const group = this.waiting.splice(0, Math.min(LARGEST_GROUP, Math.ceil(GROUP_MS / this.typicalMs)));
      const current = (): Waiting => group[position[0]];
      position[0] = 0;
      try {
        const tasks = group.map(({ task }) => task);
        const replies = await this.pool.run("calculations", { tasks, position }, (stage) => current().onSlow(stage));
        for (const [at, reply] of replies.entries()) {
          if ("jobResult" in reply) this.noteTime(reply.jobResult.timings);
          group[at].resolve(reply);
        }
      } catch (error) {
        // Only the calculation that hung or crashed the thread fails. The others run again.
        const cause = current();
        cause.reject(error);
        this.waiting.unshift(...group.filter((member) => member !== cause));
      }
    }
    this.senders--;
  }
}
