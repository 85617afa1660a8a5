import { ThreadPool } from "../worker/thread-pool.ts";
import { type Settings, workerOptions } from "./settings.ts";

/** Two, so that one slow comparison of models does not hold up an adjustment. */
const MOST_THREADS = 2;

/** The threads on which the API and the commands plan a projection and apply its adjustments. They start on first use. */
export function createProjectionThreads(settings: Settings): ThreadPool {
  // A thread's error also fails its task, and the caller reports that.
  return new ThreadPool({ least: 0, most: MOST_THREADS }, workerOptions(settings), () => {});
}
