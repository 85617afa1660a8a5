import pLimit, { type LimitFunction } from "p-limit";
import { Piscina } from "piscina";
import { PROGRESS, type Tasks } from "./tasks.ts";
import { RESOURCE_LIMITS, WATCH_MS } from "./thread-limits.ts";

const IDLE_MS = 300_000;
/** Loading the code on a busy machine does not count against a short time limit. */
const START_ALLOWANCE_MS = 30_000;

export class TimeLimitError extends Error {}
export class ShutdownError extends Error {}

/** Threads that run one task each at a time, and are ended when it passes the time limit. */
export class ThreadPool {
  private readonly piscina: Piscina;
  // Tasks queue here and not in Piscina, so that the time limit counts only the time on a thread.
  private readonly limit: LimitFunction;
  private readonly timeoutMs: number;
  private readonly spareProgress: Int32Array[] = [];
  private stopped = false;

  constructor(
    threads: { least: number; most: number },
    { timeoutMs, modelsDir }: { timeoutMs: number; modelsDir?: string },
    onError: (error: unknown) => void,
  ) {
    this.piscina = new Piscina({
      filename: new URL("./thread.js", import.meta.url).href,
      name: "calculation",
      workerData: { modelsDir },
      minThreads: threads.least,
      maxThreads: threads.most,
      idleTimeout: IDLE_MS,
      resourceLimits: RESOURCE_LIMITS,
      recordTiming: false,
    }).on("error", onError);
    this.limit = pLimit(threads.most);
    this.timeoutMs = timeoutMs;
  }

  /** `onSlow` hears the stage several times a second while a task runs long. */
  run<Name extends keyof Tasks>(
    name: Name,
    task: Tasks[Name]["task"],
    onSlow?: (stage: string) => void,
  ): Promise<Tasks[Name]["reply"]> {
    return this.limit(async () => {
      if (this.stopped) throw new ShutdownError();
      const progress = this.spareProgress.pop()?.fill(0) ?? new Int32Array(new SharedArrayBuffer(4));
      const stageNow = (): string => PROGRESS[Atomics.load(progress, 0)];
      const abort = new AbortController();
      const sentAt = Date.now();
      let startedAt = sentAt;
      let timedPosition = 0;
      const watch = setInterval(() => {
        // Each calculation of a group gets the whole limit, or a slow model's job would use up its neighbours' time.
        const position = "position" in task ? Atomics.load(task.position, 0) : 0;
        if (position !== timedPosition) [timedPosition, startedAt] = [position, Date.now()];
        if (stageNow() === "starting" && Date.now() - sentAt < START_ALLOWANCE_MS) startedAt = Date.now();
        if (Date.now() - startedAt > this.timeoutMs) abort.abort();
        else onSlow?.(stageNow());
      }, WATCH_MS);
      try {
        const reply = await this.piscina.run({ task, progress }, { name, signal: abort.signal });
        this.spareProgress.push(progress);
        return reply;
      } catch (error) {
        if (this.stopped) throw new ShutdownError();
        if (!abort.signal.aborted) throw error;
        throw new TimeLimitError(
          `The calculation passed its limit of ${this.timeoutMs / 1000} s in the ${stageNow()} stage`,
        );
      } finally {
        clearInterval(watch);
      }
    });
  }

  /** Ends the threads. Tasks that are running or waiting fail with ShutdownError. */
  async stop(): Promise<void> {
    this.stopped = true;
    await this.piscina.destroy();
  }
}
