// Holds src/queue/bullmq/ to the installed BullMQ. Each case does the same thing to two queues, to one with our Lua and
// to the other with BullMQ's own calls, and compares all that Redis then holds. An upgrade that changes it fails here.
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { Queue, UnrecoverableError, Worker } from "bullmq";
import { Redis } from "ioredis";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { readBacklog } from "../../src/queue/bullmq/backlog.ts";
import { readJobState } from "../../src/queue/bullmq/job-state.ts";
import { BULLMQ_LUA } from "../../src/queue/bullmq/job-storage.ts";
import { freeScheduledTime, readScheduler, scheduledTimeOf } from "../../src/queue/bullmq/schedulers.ts";
import { allowRetry, HandBack, QueueWorker } from "../../src/queue/bullmq/worker.ts";
import { defineScript } from "../../src/queue/script.ts";
import { startRedis } from "../support/redis.ts";
import { eventually } from "../support/service.ts";

const HOUR = 3_600_000;
let [redis, client, count] = [undefined, undefined, 0];
beforeAll(async () => {
  redis = await startRedis();
  client = new Redis(redis.url, { maxRetriesPerRequest: null });
});
afterAll(async () => {
  client.disconnect();
  await redis.stop();
});

async function openQueue() {
  const prefix = `{${++count}}`;
  const options = { connection: client, prefix };
  const [queue, worker] = [new Queue("calc-jobs", options), new Worker("calc-jobs", null, options)];
  onTestFinished(() => worker.close(true));
  await queue.waitUntilReady();
  const store = { redis: client, prefix };
  return {
    queue,
    store,
    add: (jobId: string, more = {}) => queue.add("name", { n: 1 }, { jobId, ...more }),
    fetch: () => worker.getNextJob("token", { block: false }),
    lua: (code: string) => defineScript(`contract-${++count}`, BULLMQ_LUA + code)(store),
  };
}

const failure = () => Object.assign(new UnrecoverableError("why"), { stack: undefined });

/** Times become whole hours from now. A delayed job's score is its time times 4096. */
function withoutClock(text: string) {
  const hours = (time) => `${Math.round((time - Date.now()) / HOUR) + 0} h`;
  return text.replace(/\b\d{16}\b/g, (score) => hours(Number(score) / 4096)).replace(/\b\d{13}\b/g, hours);
}

async function readKey(key: string) {
  const type = await client.type(key);
  if (type === "stream") return (await client.xrange(key, "-", "+")).map(([, fields]) => fields.join(" "));
  if (type === "list") return client.lrange(key, 0, -1);
  if (type === "zset") return client.zrange(key, 0, -1, "WITHSCORES");
  if (type === "set") return client.smembers(key);
  if (type === "string") return client.get(key);
  // `format` is ours. BullMQ also copies the options of `add` into `opts`, but acts on the job's fields.
  const { format: _, opts, ...fields } = await client.hgetall(key);
  const { jobId: _id, priority: _priority, delay: _delay, lifo: _lifo, ...options } = JSON.parse(opts ?? "{}");
  return { ...fields, options };
}

async function contentsOf({ queue }) {
  const contents = {};
  for (const key of await client.keys(queue.toKey("*")))
    contents[key.slice(queue.toKey("").length)] = await readKey(key);
  // This counter only numbers the jobs that are added without an id, and ours all have one.
  delete contents.id;
  return JSON.parse(withoutClock(JSON.stringify(contents)));
}

const store = (id: string) => `storeJob(jobs, "${id}", "name", '{"n":1}', false)`;
const RETRIED = { attempts: 9, backoff: { type: "exponential", delay: 1000 }, removeOnFail: false };
const threeStates = async ({ add }) => [
  await add("a"),
  await add("b", { priority: 2 }),
  await add("c", { delay: HOUR }),
];

/** `differs` takes out, and checks, what is different on purpose. */
const CASES = {
  "adding jobs": {
    ours: `${store("a")} makeWaiting(jobs, "a", 0, false) ${store("b")} makeWaiting(jobs, "b", 0, true)`,
    theirs: async ({ add }) => [await add("a"), await add("b", { lifo: true })],
  },
  "adding jobs with a priority": {
    ours: `${store("a")} makeWaiting(jobs, "a", 3, false) ${store("b")} makeWaiting(jobs, "b", 3, false)`,
    theirs: async ({ add }) => [await add("a", { priority: 3 }), await add("b", { priority: 3 })],
  },
  "adding to a paused queue": {
    before: ({ queue }) => queue.pause(),
    ours: `${store("a")} makeWaiting(jobs, "a", 0, false)`,
    theirs: ({ add }) => add("a"),
  },
  "adding a job with retries": {
    ours: `storeJob(jobs, "a", "name", '{"n":1}', '${JSON.stringify(RETRIED)}') makeWaiting(jobs, "a", 0, false)`,
    theirs: ({ add }) => add("a", RETRIED),
  },
  "adding delayed jobs, which keep their order": {
    ours: `${store("b")} makeDelayed(jobs, "b", ${HOUR}) ${store("a")} makeDelayed(jobs, "a", ${HOUR})`,
    theirs: async ({ add }) => [await add("b", { delay: HOUR }), await add("a", { delay: HOUR })],
  },
  "promoting a job": {
    before: ({ add }) => add("a", { delay: HOUR }),
    ours: `promoteToFront(jobs, "a")`,
    theirs: (_, job) => job.promote(),
  },
  "changing a job's data": {
    before: ({ add }) => add("a"),
    ours: `updateJob(jobs, "a", "name", '{"n":2}')`,
    theirs: (_, job) => job.updateData({ n: 2 }),
  },
  "removing a waiting, a prioritized and a delayed job": {
    before: threeStates,
    ours: `for _, id in ipairs({ "a", "b", "c" }) do removeJob(jobs, id, takeQueued(jobs, id)) end`,
    theirs: async (_, jobs) => [await jobs[0].remove(), await jobs[1].remove(), await jobs[2].remove()],
  },
  "removing a failed job and its logs": {
    async before({ add, fetch }) {
      await (await add("a")).log("a line");
      const job = await fetch();
      await job.moveToFailed(failure(), "token");
      return job;
    },
    ours: `takeFailed(jobs, "a") removeJob(jobs, "a", "failed")`,
    theirs: (_, job) => job.remove(),
  },
  "handing back a job": {
    before: ({ add, fetch }) => add("a", { priority: 2 }).then(fetch),
    ours: `takeActive(jobs, "a", "token") makeWaiting(jobs, "a", 2, true, "active")`,
    theirs: (_, job) => job.moveToWait("token"),
    differs(ours, theirs) {
      // Ours is not counted as started.
      expect([ours.a.ats, theirs.a.ats]).toEqual(["0", "1"]);
      ours.a.ats = "1";
    },
  },
  "leasing a job": {
    before: ({ add }) => add("a"),
    ours: `makeDelayed(jobs, takeWaiting(jobs, 5)[1], ${HOUR})`,
    theirs: async ({ fetch }) => (await fetch()).moveToDelayed(Date.now() + HOUR, "token"),
    differs(_, theirs) {
      // BullMQ can delay only a job that it has started, and works out the delay a moment later.
      expect(theirs.events.splice(2, 1)).toEqual(["event active jobId a prev waiting"]);
      const { processedOn: _started, ats: _starts, delay, ...fields } = theirs.a;
      theirs.a = { ...fields, delay: String(Math.round(delay / HOUR) * HOUR) };
    },
  },
  "failing and deleting a job": {
    before: async ({ add }) => [await add("a", { removeOnFail: true }), await add("b")],
    ours: `takeQueued(jobs, "a") failAndDeleteJob(jobs, "a", "why")`,
    theirs: async ({ fetch }) => (await fetch()).moveToFailed(failure(), "token"),
    differs(_, theirs) {
      // BullMQ can fail only a job that it has started.
      const failed = theirs.events.splice(4).filter((event) => event.startsWith("event failed"));
      theirs.events.push(...failed.map((event) => event.replace("prev active", "prev waiting")));
    },
  },
};

test.each(Object.keys(CASES))("%s writes what BullMQ writes", async (name) => {
  const { before, ours, theirs, differs } = CASES[name];
  const [mine, other] = [await openQueue(), await openQueue()];
  await before?.(mine);
  await mine.lua(ours);
  await theirs(other, await before?.(other));
  const contents = [await contentsOf(mine), await contentsOf(other)];
  differs?.(...contents);
  expect(contents[0]).toEqual(contents[1]);
});

test("BullMQ fails a job that we have made active, and runs one that we have moved ahead", async () => {
  const site = await openQueue();
  const [, job] = await threeStates(site);
  await site.lua(`takeQueued(jobs, "b") makeActive(jobs, "b", "ours", 60000)`);
  await job.moveToFailed(failure(), "ours");
  expect(await job.getState()).toBe("failed");

  await site.add("d", { priority: 1 });
  await site.add("e", { priority: 5 });
  await site.lua(`advanceJob(jobs, "e")`);
  expect([(await site.fetch()).id, (await site.fetch()).id, (await site.fetch()).id]).toEqual(["a", "e", "d"]);
});

test("a job that is handed back frees its place in a rate limit", async () => {
  const site = await openQueue();
  await site.queue.setGlobalRateLimit(1, HOUR);
  await site.add("a");
  await site.fetch();
  expect(await site.queue.getRateLimitTtl(1)).toBeGreaterThan(0);
  await site.lua(`takeActive(jobs, "a", "token") makeWaiting(jobs, "a", 0, true, "active")`);
  expect((await site.fetch()).id).toBe("a");
});

test("we read states, counts, times and reasons as BullMQ wrote them", async () => {
  const site = await openQueue();
  const { queue, add, fetch, lua } = site;
  await (await add("done").then(fetch)).moveToCompleted(1, "token", false);
  await (await add("plain").then(fetch)).moveToFailed(failure(), "token");
  await (await add("traced").then(fetch)).moveToFailed(new Error("other"), "token");
  await add("running").then(fetch);
  await threeStates(site);
  await add("old", { priority: 900, timestamp: Date.now() - HOUR });

  const ids = ["done", "plain", "running", "a", "b", "c", "none", "meta", "wait"];
  expect(await Promise.all(ids.map((id) => readJobState(site.store, queue, id)))).toEqual([
    ...["completed", "failed", "active", "waiting", "waiting", "delayed"],
    ...[null, null, null],
  ]);
  expect(await lua("return { countUnfinished(jobs), countFailed(jobs), countAtPriority(jobs, 2) }")).toEqual([5, 2, 1]);
  expect(await lua("return { prioritizedJobs(jobs, 9, 0), prioritizedJobs(jobs, 9, 1, 2) }")).toEqual([
    ["b", "old"],
    ["b"],
  ]);
  expect(await lua(`return { { readFailedReason(jobs, "plain") }, { readFailedReason(jobs, "traced") } }`)).toEqual([
    ["why", null],
    ["other", 1],
  ]);
  const [failed, delayed] = [await queue.getJob("plain"), await queue.getJob("c")];
  expect(
    await lua(`local job = readJob(jobs, "plain")
      return { job.createdAt, job.attempts, jobFinishedAt("plain"), delayedUntil(jobs, "c"), lockHolder(jobs, "running") }`),
  ).toEqual([failed.timestamp, 1, failed.finishedOn, delayed.timestamp + HOUR, "token"]);
  expect(Math.round((await readBacklog(site.store)).oldestJobMs / HOUR)).toBe(1);
  await queue.pause();
  expect(await lua("return isPaused(jobs)")).toBe(1);
});

test("we read a job scheduler as BullMQ wrote it, and can free its time", async () => {
  const { queue, store, fetch } = await openQueue();
  const upsert = () => queue.upsertJobScheduler("s", { pattern: "0 2 1 1 *", tz: "UTC" });
  const job = await upsert();
  const { next } = await queue.getJobScheduler("s");
  expect(scheduledTimeOf(job.id)).toBe(next);
  expect(await readScheduler(store, queue, "s")).toMatchObject({
    pattern: "0 2 1 1 *",
    timezone: "UTC",
    next,
    job: { state: "delayed", dueAt: next },
  });

  await job.promote();
  expect((await readScheduler(store, queue, "s")).job.state).toBe("waiting");
  const running = await fetch();
  expect(await freeScheduledTime(store, queue, "s", next)).toBe(false);
  await running.moveToCompleted(1, "token", false);
  expect(await freeScheduledTime(store, queue, "s", next)).toBe(true);
  await upsert();
  expect((await queue.getDelayed()).map(({ id }) => id)).toEqual([job.id]);
});

test("the worker's overrides take effect", async () => {
  const { queue, store, add } = await openQueue();
  for (const id of ["handed-back", "condemned", "damaged", "retried"]) await add(id);
  await client.hset(queue.toKey("condemned"), "defa", "stalled too often");
  await client.hset(queue.toKey("damaged"), "data", "{not JSON");
  async function processor(job, stallReason) {
    if (job.id === "handed-back" && job.attemptsStarted === 1) return new HandBack(() => job.moveToWait(job.token));
    if (job.id === "retried" && allowRetry(job, 3, 1)) throw new Error("again");
    return [job.attemptsMade, stallReason ?? job.data];
  }
  const worker = new QueueWorker(store, queue.name, processor, {});
  onTestFinished(() => worker.close(true));
  worker.start();

  await eventually(async () => expect(await queue.getCompletedCount()).toBe(4));
  const returned = (id: string) => client.hget(queue.toKey(id), "returnvalue").then(JSON.parse);
  expect(await Promise.all(["handed-back", "condemned", "damaged", "retried"].map(returned))).toEqual([
    [0, { n: 1 }],
    [0, "stalled too often"],
    [0, { payload: "{not JSON" }],
    [2, { n: 1 }],
  ]);
});

test("the version that these tests hold is the only one that an installer can get", () => {
  const read = (path: string) => JSON.parse(readFileSync(path, "utf8"));
  expect(read("package.json").dependencies.bullmq).toBe(read("node_modules/bullmq/package.json").version);
});

test("no script outside src/queue/bullmq/ builds a key of a queue", () => {
  const files = readdirSync("src", { recursive: true }).filter((file) => /\.(ts|lua)$/.test(file));
  const building = files.filter((file) =>
    /\b(jobs|results|searches|queue) \.\. /.test(readFileSync(`src/${file}`, "utf8")),
  );
  expect(new Set(building.map((file) => dirname(file)))).toEqual(new Set(["queue/bullmq"]));
});
