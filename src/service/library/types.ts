// Written out, and not taken from the queue's own types, so that a caller's compiler needs no Redis or database types.
import type { RequestInput } from "../../pipeline/request.ts";
import type { LegacyResult, Result } from "../../pipeline/result.ts";

/** What is left out comes from the environment, as for the commands. No `.env` file is read. */
export interface ConnectOptions {
  /** `REDIS_URL`. Without either, the Redis that `calc-engine serve` keeps in `DATA_DIR`. */
  redisUrl?: string;
  /** `MODELS_DIR`. A client uses it only to queue a heavy plug-in's jobs as heavy. */
  modelsDir?: string;
  /** Any other setting, by its name: `{ QUEUE_PREFIX: "{test}", JOB_TIMEOUT_SECONDS: 10 }`. */
  settings?: Readonly<Record<string, string | number | boolean | undefined>>;
}

export interface WorkerOptions extends ConnectOptions {
  /** `WORKER_THREADS`. */
  threads?: number;
}

export interface RunningWorker {
  /** Finishes the active jobs, or puts them back after `SHUTDOWN_SECONDS`, and ends the threads and connections. */
  stop(): Promise<void>;
}

export interface SubmitOptions {
  /** `"batch"` keeps the results off the result queue, for a batch that you will `wait` for. */
  deliver?: "queue" | "batch";
  /** Go before other batches. */
  urgent?: boolean;
  /** The same key and requests again make no new jobs. */
  idempotencyKey?: string;
}

export interface Receipt {
  batch_id: string;
  jobs: { job_id: string; predictor_id: number | null }[];
}

export interface WaitOptions {
  /** Gives up after this long, with an error named `TimeoutError`. The jobs go on. */
  timeoutMs?: number;
  signal?: AbortSignal;
  /** Gives each result in the format that its request or the worker chose, in place of the standard one. */
  asDelivered?: boolean;
}

export interface CollectOptions {
  /** The most results in one call of the handler: 100 by default, and 1,000 at most. */
  limit?: number;
  /** How long the handler has before its results return to the queue: 60 by default. */
  leaseSeconds?: number;
}

export interface CollectedResult {
  job_id: string;
  result: Result | LegacyResult;
}

export interface HistoryOptions {
  /** Runs a page: 50 by default, and 1,000 at most. */
  limit?: number;
  /** The `next_cursor` of the page before. */
  cursor?: string | null;
}

export interface HistoryRun {
  job_id: string;
  batch_id: string | null;
  predictor_id: number | null;
  model_name: string | null;
  outcome: string | null;
  base_date: number | null;
  dataset: { name: string; version: number } | null;
  status: "completed" | "failed";
  final_score: number | null;
  error_code: string | null;
  error: string | null;
  submitted_at: string;
  started_at: string | null;
  finished_at: string;
  attempts: number;
  worker: string | null;
  timings_ms: Record<string, number>;
  result: Result | LegacyResult;
  /** The change since the previous success with the same model and outcome. */
  change: {
    previous_job_id: string;
    previous_base_date: number | null;
    final_score: number | null;
    forecast: number | null;
    forecast_percent: number | null;
  } | null;
}

export interface HistoryPage {
  predictor_id: number;
  total: number;
  runs: HistoryRun[];
  next_cursor: string | null;
  /** Present if the archive is down, and the page has only the runs that Redis holds. */
  warning?: string;
}

export interface Client {
  /** Queues one request, an iterable of requests, or the text or bytes of a file of them, as one batch. */
  submit(requests: RequestInput | Iterable<RequestInput> | object | string, options?: SubmitOptions): Promise<Receipt>;
  /** A batch's results in input order, once all its jobs have ended. It waits through an outage of Redis. */
  wait(batch: Receipt | string, options?: WaitOptions & { asDelivered?: false }): Promise<Result[]>;
  wait(batch: Receipt | string, options: WaitOptions): Promise<(Result | LegacyResult)[]>;
  /**
   * Empties the result queue page by page, and gives the number of results. A page leaves the queue only once `handle`
   * has returned, so after a throw or a crash it is delivered again.
   */
  collect(handle: (results: CollectedResult[]) => unknown, options?: CollectOptions): Promise<number>;
  /** A predictor_id's runs, newest first. */
  history(predictorId: number, options?: HistoryOptions): Promise<HistoryPage>;
  /** Ends the connections, and fails any `wait` in progress. */
  close(): Promise<void>;
}
