import { LRUCache } from "lru-cache";
import { readDatasetBytes } from "../queue/datasets.ts";
import type { DatasetPin } from "../queue/jobs/job-data.ts";
import type { Store } from "../queue/store.ts";
import type { SharedDataset } from "./tasks.ts";

const CACHE_BYTES = 64 * 2 ** 20;

/** Gives a pinned version, or null if it has expired. A version never changes, so it is read from Redis once. */
export type DatasetCache = (pin: DatasetPin) => Promise<SharedDataset | null>;

export function createDatasetCache(store: Store): DatasetCache {
  const cache = new LRUCache<string, SharedDataset, DatasetPin>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ bytes }) => Math.min(bytes.byteLength, CACHE_BYTES),
    ignoreFetchAbort: true,
    async fetchMethod(digest, _stale, { context: pin }) {
      const stored = await readDatasetBytes(store, pin);
      if (!stored) return undefined;
      const bytes = new SharedArrayBuffer(stored.length);
      stored.copy(new Uint8Array(bytes));
      return { digest, bytes };
    },
  });
  return async (pin) => (await cache.fetch(pin.digest, { context: pin })) ?? null;
}
