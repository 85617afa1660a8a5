import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, onTestFinished } from "vitest";
import { withRequests } from "../../../src/queue/batches/spool.ts";
import { getBatch } from "../../../src/queue/batches/status.ts";
import { submitBatch } from "../../../src/queue/batches/submit.ts";
import { readHistory } from "../../../src/queue/runs/history.ts";
import { openStore } from "../../../src/queue/store.ts";
import { loadSettings, storeOptions } from "../../../src/service/settings.ts";
import { syntheticRequest } from "../../models/synthetic.ts";
import { eventually, parseLines, startSite } from "../../support/service.ts";

const PRELOAD = new URL("./preload.mjs", import.meta.url).href;
/** A held request must not run into the time limit on a busy machine. */
const DEFAULTS = { JOB_TIMEOUT_SECONDS: "3600", RETRY_DELAY_SECONDS: "0.01" };
const LIGHT = syntheticRequest("VAR", { months: 96, predictors: 1 });
const HEAVY = syntheticRequest("ETS", { months: 72, predictors: 0 });

/** A busy machine may stall a healthy job under so short a lock, which must do no harm either. */
export const SHORT_LOCK = { LOCK_SECONDS: "0.5", MAX_STALLS: "1000" };

export const range = (count: number, first = 1) => Array.from({ length: count }, (_, at) => first + at);

/** Every job in a test has its own predictor_id, by which its result and its history are found. */
export const light = (id: number) => ({ ...LIGHT, predictor_id: id });
export const heavy = (id: number) => ({ ...HEAVY, predictor_id: id });
export const lines = (requests: object[]) => requests.map((request) => JSON.stringify(request)).join("\n");

/** Marks a request for one of the preload's actions, on its first `times` runs. */
export function faulty(request, action: string, { stage = "backtest", times = Infinity } = {}) {
  return { ...request, outcome: `fault ${action} ${stage} ${times} ${request.predictor_id}` };
}

/** A site whose processes carry the preload. It submits and reads without an API process, which is slow to start. */
export async function startRig({ env = {}, redisArgs = [] } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "calc-engine-faults-"));
  writeFileSync(join(folder, "journal"), "");
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const site = await startSite({
    env: { NODE_OPTIONS: `--import=${PRELOAD}`, FAULT_FOLDER: folder, ...DEFAULTS, ...env },
    redisArgs,
  });
  const store = openStore(site.client, storeOptions(loadSettings(env)));

  /** Each time that a marked request, by its predictor_id, or a chosen script has reached its fault. */
  const journal = (name: number | string) =>
    parseLines(readFileSync(join(folder, "journal"), "utf8")).filter((entry) => entry.name === String(name));
  const history = async (id: number) => (await readHistory(store, id, { limit: 10 })).runs;
  const idle = () =>
    eventually(async () =>
      expect(await site.jobs.getJobCountByTypes("wait", "prioritized", "active", "delayed")).toBe(0),
    );

  return {
    ...site,
    store,
    journal,
    history,
    idle,
    reached: (name: number | string) => eventually(() => expect(journal(name)).not.toHaveLength(0)),
    /** Lets a held request or a paused script go on. */
    release: (name: number | string) => writeFileSync(join(folder, `release-${name}`), ""),
    /** Starts a worker that is killed at a step such as `after calc-end-job`, and waits for that. */
    async crashWorker(step: string) {
      const worker = await site.worker({ FAULT_AT_SCRIPT: `kill ${step}` });
      await worker.closed;
      expect(worker.child.signalCode).toBe("SIGKILL");
    },
    ended: (id: number) => eventually(async () => expect(await history(id)).not.toHaveLength(0)),
    async submit(requests: object[], options = {}) {
      const input = Readable.from([Buffer.from(lines(requests))]);
      return (await withRequests(input, (all) => submitBatch(store, all, options))).batch_id;
    },
    /** As any BullMQ client would. */
    produce: (payload: object, options = {}) => site.jobs.add("request", { payload }, options),

    /**
     * Waits for the queue to empty, then holds each job to one result and one history entry with that result, and the
     * batch to the same counts. `failures` gives the error codes by predictor_id; every other job must have completed.
     */
    async expectOneResultEach(ids: number[], { batch = "", failures = {}, delivered = site.waitingResults } = {}) {
      await idle();
      const results = (await delivered()).sort((a, b) => a.predictor_id - b.predictor_id);
      expect(results.map((result) => [result.predictor_id, result.error_code])).toEqual(
        ids.map((id) => [id, failures[id]]),
      );
      const recorded = await Promise.all(ids.map(history));
      expect(recorded.map((runs) => runs.map((run) => JSON.stringify(run.result)))).toEqual(
        results.map((result) => [JSON.stringify(result)]),
      );
      if (!batch) return;
      const failed = Object.keys(failures).length;
      const counts = { state: "finished", total: ids.length, pending: 0, completed: ids.length - failed, failed };
      expect(await getBatch(store, batch)).toMatchObject(counts);
    },

    /** Gives a function that takes Redis back to this moment, as a lost tail of its append-only file does. */
    async checkpoint() {
      const { client } = site;
      const keys = await client.keys("*");
      const saved = await Promise.all(keys.map((key) => Promise.all([key, client.pttl(key), client.dumpBuffer(key)])));
      return async () => {
        const restore = client.multi().flushdb();
        for (const [key, ttl, value] of saved) if (value) restore.restore(key, Math.max(ttl, 0), value);
        await restore.exec();
      };
    },
  };
}
