import { withStore } from "../service/redis.ts";
import { loadSettings } from "../service/settings.ts";
import { createProjectionThreads } from "../service/threads.ts";
import type { ProjectionContext } from "../worker/projections/start.ts";

/** `withStore`, with threads for a command that plans or adjusts a projection. */
export function withProjectionContext<T>(use: (context: ProjectionContext) => Promise<T>): Promise<T> {
  return withStore(async (store) => {
    const threads = createProjectionThreads(loadSettings());
    try {
      return await use({ store, threads });
    } finally {
      await threads.stop();
    }
  });
}
