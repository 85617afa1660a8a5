import { resolve } from "node:path";
import { z } from "zod";
import { validate } from "../../queue/validate.ts";
import { loadSettings, type Settings, settingsSchema } from "../settings.ts";
import type { WorkerOptions } from "./types.ts";

const optionsSchema = z.strictObject({
  redisUrl: z.string().optional(),
  modelsDir: z.string().optional(),
  threads: z.number().optional(),
  settings: z
    .partialRecord(settingsSchema.keyof(), z.union([z.string(), z.number(), z.boolean()]).optional())
    .optional(),
  models: z.never("cannot be sent to a worker's threads. Save each model as a file, and give modelsDir").optional(),
});

/** The environment's settings under the caller's. The log is quieter than a command's, unless either sets it. */
export function settingsFrom(options: WorkerOptions): Settings {
  const { redisUrl, modelsDir, threads, settings = {} } = validate(optionsSchema, options, "options");
  const named = { REDIS_URL: redisUrl, MODELS_DIR: modelsDir, WORKER_THREADS: threads };
  const given = [...Object.entries(settings), ...Object.entries(named)]
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, String(value)]);
  const loaded = loadSettings({ LOG_LEVEL: "warn", ...process.env, ...Object.fromEntries(given) });
  // Threads start later, when the program may have changed its working folder.
  return { ...loaded, MODELS_DIR: loaded.MODELS_DIR && resolve(loaded.MODELS_DIR) };
}
