import { z } from "zod";
import type { Result } from "../../pipeline/result.ts";
import { withRequests } from "../../queue/batches/spool.ts";
import { deliverOptionSchema, submitBatch } from "../../queue/batches/submit.ts";
import { acknowledgeLease, leaseRequestSchema, leaseResults } from "../../queue/results/leases.ts";
import { historyQuerySchema, predictorIdSchema, readHistory } from "../../queue/runs/history.ts";
import { closeStore, type Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import { loadPlugins } from "../../worker/plugins.ts";
import { openConnectedStore } from "../redis.ts";
import { asRequestFile } from "./requests.ts";
import { settingsFrom } from "./settings.ts";
import type { Client, ConnectOptions, Receipt, WaitOptions } from "./types.ts";
import { waitForBatch } from "./wait.ts";

const submitSchema = z.strictObject({
  deliver: deliverOptionSchema,
  urgent: z.boolean().optional(),
  idempotencyKey: z.string().optional(),
});
const batchSchema = z.union([z.string(), z.object({ batch_id: z.string() }).transform(({ batch_id }) => batch_id)], {
  error: "must be a receipt or its batch_id",
});
const waitSchema = z.strictObject({
  timeoutMs: z.number().nonnegative().optional(),
  signal: z.instanceof(AbortSignal).optional(),
  asDelivered: z.boolean().optional(),
});
const collectSchema = z.strictObject({
  limit: leaseRequestSchema.shape.limit,
  leaseSeconds: leaseRequestSchema.shape.lease_seconds,
});

function clientOn(store: Store, onClose: () => void): Client {
  let closed: Error | undefined;

  function openStore(): Store {
    if (closed) throw closed;
    return store;
  }

  async function wait(batch: Receipt | string, options: WaitOptions = {}): Promise<Result[]> {
    const batchId = validate(batchSchema, batch, "batch");
    const { timeoutMs = Number.POSITIVE_INFINITY, signal, asDelivered } = validate(waitSchema, options, "options");
    const deadline = performance.now() + timeoutMs;
    const runs = await waitForBatch(openStore(), batchId, () => {
      if (closed || signal?.aborted) return closed ?? signal?.reason;
      if (performance.now() < deadline) return undefined;
      const message = `Batch ${batchId} has not finished after ${timeoutMs} ms. Its jobs go on. Is a worker running?`;
      return new DOMException(message, "TimeoutError");
    });
    // Client's overloads widen the type for `asDelivered`.
    return runs.map((run) => (asDelivered ? (run.output as Result) : run.result));
  }

  return {
    wait,

    async submit(requests, options = {}) {
      const checked = validate(submitSchema, options, "options");
      return withRequests(asRequestFile(requests), (spooled) => submitBatch(openStore(), spooled, checked));
    },

    async collect(handle, options = {}) {
      if (typeof handle !== "function") throw new TypeError("collect takes a function that stores a page of results.");
      const { limit, leaseSeconds } = validate(collectSchema, options, "options");
      for (let count = 0; ; ) {
        const { lease_id, results } = await leaseResults(openStore(), { limit, lease_seconds: leaseSeconds });
        if (!lease_id) return count;
        count += results.length;
        await handle(results);
        await acknowledgeLease(openStore(), lease_id);
      }
    },

    async history(predictorId, options = {}) {
      const query = validate(historyQuerySchema, { ...options, cursor: options.cursor ?? undefined });
      return readHistory(openStore(), validate(predictorIdSchema, String(predictorId), "predictorId"), query);
    },

    async close() {
      if (closed) return;
      closed = new Error("The client is closed.");
      closeStore(store);
      onClose();
    },
  };
}

export async function openClient(options: ConnectOptions): Promise<Client> {
  const settings = settingsFrom(options);
  const plugins = await loadPlugins(settings.MODELS_DIR);
  try {
    return clientOn(await openConnectedStore(settings), plugins.unload);
  } catch (error) {
    plugins.unload();
    throw error;
  }
}
