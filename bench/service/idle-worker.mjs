// The baseline: BullMQ with the product's concurrency and retention, and a processor that does nothing.
import { Worker } from "bullmq";
import { Redis } from "ioredis";

new Worker("calc-jobs", async () => {}, {
  connection: new Redis(process.env.REDIS_URL, { maxRetriesPerRequest: null }),
  prefix: "{calc}",
  concurrency: 64,
  removeOnComplete: { count: 1000 },
});
