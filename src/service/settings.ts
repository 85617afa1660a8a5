import { availableParallelism } from "node:os";
import { z } from "zod";
import { outputFormatSchema } from "../pipeline/result.ts";
import { parseRedisUrl } from "../queue/redis-url.ts";
import type { StoreOptions } from "../queue/store.ts";
import type { WorkerOptions } from "../worker/options.ts";

const count = (least: number, most = 1e9): z.ZodCoercedNumber => z.coerce.number().int().min(least).max(most);
const seconds = (): z.ZodCoercedNumber => z.coerce.number().min(0.001).max(86_400);
const days = (): z.ZodCoercedNumber => z.coerce.number().min(0.00001).max(36_500);

/** `.env.example` and the settings page are written from this by `npm run docs`. */
export const settingsSchema = z.object({
  REDIS_URL: z
    .string()
    .optional()
    .describe("Redis to use. Without it, `serve` starts its own and the other commands find that one"),
  REDIS_CA_FILE: z.string().optional().describe("PEM file of the authority that signed a TLS Redis's certificate"),
  DATA_DIR: z.string().default(".calc-engine").describe("Folder of the embedded Redis"),
  REDIS_MAXMEMORY: z
    .string()
    .regex(/^[1-9]\d*([kmg]b?)?$/i, "must be a whole size such as 512mb or 8gb")
    .refine((size) => !/^\d{1,6}$/.test(size), "needs a unit, as in 512mb or 8gb")
    .optional()
    .describe("Memory of the embedded Redis, such as `8gb`; half of the machine's if not set"),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, "must start with postgres://")
    .optional()
    .describe("PostgreSQL database that archives every run, as `postgres://user:password@host/name`"),
  QUEUE_PREFIX: z
    .string()
    .regex(/^[\w{}.:-]+$/, "may have letters, digits and {}.:_- only")
    .default("{calc}")
    .describe("Start of every key. Redis Cluster needs the braces"),

  HOST: z.string().default("127.0.0.1").describe("Address to listen on. Any but loopback needs API_TOKEN"),
  PORT: count(0, 65_535).default(3000).describe("Port to listen on; 0 takes a free one"),
  API_TOKEN: z
    .string()
    .regex(/^[\x21-\x7e]+$/, "must be printable ASCII without spaces")
    .optional()
    .describe("Guards every route but /health, as a Bearer token or as Basic's password"),
  ALLOWED_HOSTS: z
    .string()
    .optional()
    .describe("Host names, separated by commas, under which a proxy serves this service"),
  CALCULATE_WAIT_SECONDS: seconds().default(300).describe("How long /calculate waits before it answers 504"),
  OUTPUT_FORMAT: outputFormatSchema
    .default("standard")
    .describe("`standard` or `legacy`, for requests that name none. Set it on the workers"),
  LOG_LEVEL: z
    .enum(["trace", "debug", "info", "warn", "error", "fatal", "silent"])
    .default("info")
    .describe("`info` logs a line a job; `warn` only failures; `error` or `silent` less"),

  MODELS_DIR: z.string().optional().describe("Folder of your own models, as `.js` or `.mjs` files"),
  WORKER_THREADS: count(1, 256)
    .optional()
    .describe("Calculations that a worker runs at once; the number of cores if not set"),
  WORKER_CONCURRENCY: count(1, 10_000).default(64).describe("Light jobs that a worker holds at a time"),
  JOB_TIMEOUT_SECONDS: seconds().default(60).describe("A calculation's thread is ended after this long"),
  JOB_ATTEMPTS: count(1, 20).default(3).describe("Tries of a job that times out or loses its thread"),
  RETRY_DELAY_SECONDS: seconds().default(1).describe("Wait before the second try; it doubles for each further one"),
  LOCK_SECONDS: seconds()
    .min(0.5)
    .default(15)
    .describe("A job whose worker is silent this long has stalled, and goes to another"),
  MAX_STALLS: count(0, 1000).default(3).describe("A job that stalls more often than this fails"),
  SHUTDOWN_SECONDS: seconds().default(30).describe("How long active jobs may take to finish after SIGTERM"),

  JOB_RETENTION_DAYS: days()
    .default(7)
    .describe("How long finished jobs, batches, searches, idempotency keys and replaced datasets stay"),
  HISTORY_DAYS: days().default(35).describe("How long a run stays in its predictor_id's history, without an archive"),
  HISTORY_MAX_RUNS: count(1, 100_000).default(1000).describe("Runs that Redis keeps for each predictor_id"),
  PROJECTION_DAYS: days()
    .default(35)
    .describe("How long Redis keeps a projection's runs. The newest finished one stays for ever"),
  ARCHIVE_DAYS: days().optional().describe("How long the archive keeps a run; for ever if not set"),
  REDIS_DAYS_WITH_ARCHIVE: days().default(1).describe("How long Redis keeps a result that the archive has too"),
  KEEP_COMPLETED_JOBS: count(0).default(1000).describe("Completed jobs that the dashboard keeps, with their payloads"),
  KEEP_FAILED_JOBS: count(1).default(5000).describe("Failed jobs that the dashboard keeps, with their payloads"),
  MAX_UNCOLLECTED_RESULTS: count(1)
    .default(2_000_000)
    .describe("Submissions are refused when uncollected results would pass this"),
  MEMORY_HIGH_WATER: z.coerce
    .number()
    .min(0.01)
    .max(1)
    .default(0.85)
    .describe("Submissions are refused when accepted work would fill this share of Redis's maxmemory"),
});

export type Settings = z.infer<typeof settingsSchema>;

/** Throws one error that names every wrong setting, and quotes no value, which may be a secret. */
export function loadSettings(env: NodeJS.ProcessEnv = process.env): Settings {
  const given = Object.entries(env).flatMap(([name, value]) => (value?.trim() ? [[name, value.trim()]] : []));
  const parsed = settingsSchema.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    const faults = parsed.error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`);
    throw new Error(`Wrong settings. ${faults.join("; ")}. See .env.example.`);
  }
  const { REDIS_URL, QUEUE_PREFIX } = parsed.data;
  if (REDIS_URL && parseRedisUrl(REDIS_URL).topology === "cluster" && !/^[^{]*\{[^}]+\}/.test(QUEUE_PREFIX)) {
    throw new Error("Wrong settings. QUEUE_PREFIX: Redis Cluster needs a hash tag, as in {calc}.");
  }
  return parsed.data;
}

export const toMs = (secondsValue: number): number => Math.ceil(secondsValue * 1000);
const DAY_SECONDS = 86_400;

export function storeOptions(settings: Settings): StoreOptions {
  return {
    prefix: settings.QUEUE_PREFIX,
    outputFormat: settings.OUTPUT_FORMAT,
    jobRetentionMs: toMs(settings.JOB_RETENTION_DAYS * DAY_SECONDS),
    historyRetentionMs: toMs(settings.HISTORY_DAYS * DAY_SECONDS),
    projectionRetentionMs: toMs(settings.PROJECTION_DAYS * DAY_SECONDS),
    historyMaxRuns: settings.HISTORY_MAX_RUNS,
    redisCopyRetentionMs: toMs(settings.REDIS_DAYS_WITH_ARCHIVE * DAY_SECONDS),
    archiveRetentionMs: settings.ARCHIVE_DAYS && toMs(settings.ARCHIVE_DAYS * DAY_SECONDS),
    maxUncollectedResults: settings.MAX_UNCOLLECTED_RESULTS,
    memoryHighWater: settings.MEMORY_HIGH_WATER,
  };
}

export function workerOptions(settings: Settings): WorkerOptions {
  return {
    threads: settings.WORKER_THREADS ?? availableParallelism(),
    modelsDir: settings.MODELS_DIR,
    concurrency: settings.WORKER_CONCURRENCY,
    timeoutMs: toMs(settings.JOB_TIMEOUT_SECONDS),
    attempts: settings.JOB_ATTEMPTS,
    retryDelayMs: toMs(settings.RETRY_DELAY_SECONDS),
    lockMs: toMs(settings.LOCK_SECONDS),
    maxStalls: settings.MAX_STALLS,
    shutdownMs: toMs(settings.SHUTDOWN_SECONDS),
    keepCompleted: settings.KEEP_COMPLETED_JOBS,
    keepFailed: settings.KEEP_FAILED_JOBS,
  };
}
