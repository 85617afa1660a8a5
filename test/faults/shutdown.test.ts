import { spawn } from "node:child_process";
import { once } from "node:events";
import { Agent, request as httpRequest } from "node:http";
import { connect } from "node:net";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { eventually } from "../support/service.ts";
import { faulty, heavy, light, startRig } from "./support/rig.ts";

/** Longer than a test may take, so a process that exits has not waited for it. */
const DISTANT_DEADLINE = { SHUTDOWN_SECONDS: "3600" };

/** A caller who keeps the connection open afterwards, as PDI's connection pool does. */
async function keptAlive(url: string, body?: object) {
  const agent = new Agent({ keepAlive: true });
  onTestFinished(() => agent.destroy());
  const [response] = await once(
    httpRequest(url, { agent, method: body ? "POST" : "GET" }).end(JSON.stringify(body)),
    "response",
  );
  return { status: response.statusCode, body: await json(response) };
}

test("SIGTERM lets the active job finish, and leaves the waiting one", async () => {
  const rig = await startRig({ env: DISTANT_DEADLINE });
  await rig.submit([faulty(heavy(1), "hold"), heavy(2)]);
  const worker = await rig.worker();
  await rig.reached(1);

  const exited = worker.kill("SIGTERM");
  await worker.logged("worker stopping");
  rig.release(1);

  expect(await exited).toBe(0);
  expect(await rig.waitingResults()).toMatchObject([{ predictor_id: 1 }]);
  expect(await rig.jobs.getJobCounts("completed", "active", "prioritized")).toEqual({
    completed: 1,
    active: 0,
    prioritized: 1,
  });
});

test("at the deadline the unfinished jobs are handed back, and lose no attempt", async () => {
  const rig = await startRig({ env: { SHUTDOWN_SECONDS: "0.2", JOB_ATTEMPTS: "1", MAX_STALLS: "0" } });
  const once = { times: 1 };
  const batch = await rig.submit([faulty(light(1), "hold", once), light(2), faulty(heavy(3), "hold", once)]);
  const worker = await rig.worker();
  await Promise.all([rig.reached(1), rig.reached(3)]);

  expect(await worker.kill("SIGTERM")).toBe(0);
  expect(await rig.jobs.getActiveCount()).toBe(0);

  await rig.worker();
  await rig.expectOneResultEach([1, 2, 3], { batch });
  for (const id of [1, 2, 3]) expect(await rig.history(id)).toMatchObject([{ attempts: 1 }]);
});

test("serve answers the callers of /calculate and exits, whatever connections are open", async () => {
  const rig = await startRig({ env: DISTANT_DEADLINE });
  const api = await rig.serve();
  await keptAlive(`${api.url}/health`);
  const silent = connect(Number(new URL(api.url).port), "127.0.0.1").on("error", () => {});
  onTestFinished(() => void silent.destroy());
  const running = keptAlive(`${api.url}/calculate`, faulty(heavy(1), "hold"));
  await rig.reached(1);
  const waiting = keptAlive(`${api.url}/calculate`, heavy(2));
  await eventually(async () => expect(await rig.jobs.getJobCountByTypes("active", "prioritized")).toBe(2));

  const exited = api.kill("SIGTERM");
  await api.logged("worker stopping");
  rig.release(1);

  expect(await running).toMatchObject({ status: 200, body: { predictor_id: 1 } });
  expect(await waiting).toMatchObject({ status: 504, body: { error_code: "pending", predictor_id: 2 } });
  expect(await exited).toBe(0);
  expect(await rig.results.getJobCountByTypes("wait", "delayed")).toBe(0);
  expect(await rig.jobs.getPrioritizedCount()).toBe(1);
});

test("serve without a worker waits for the answer from another process, and no longer", async () => {
  const rig = await startRig({ env: DISTANT_DEADLINE });
  const [api] = await Promise.all([rig.serve(["--no-worker"]), rig.worker()]);
  const answer = keptAlive(`${api.url}/calculate`, faulty(light(1), "hold"));
  await rig.reached(1);

  const exited = api.kill("SIGTERM");
  await eventually(() => expect(fetch(`${api.url}/health`)).rejects.toThrow());
  rig.release(1);

  expect(await answer).toMatchObject({ status: 200, body: { predictor_id: 1 } });
  expect(await exited).toBe(0);
});

test("a program whose worker never reached Redis ends by itself once it has stopped the worker", async () => {
  const { redis } = await startRig();
  await redis.kill();
  const program = `
    import { pino } from "pino";
    import { loadSettings } from "./dist/service/settings.js";
    import { startWorkerOn } from "./dist/service/worker.js";
    await startWorkerOn(loadSettings({}), "${redis.url}", pino({ level: "silent" })).stop();`;
  const child = spawn(process.execPath, ["--input-type=module", "--eval", program], { stdio: "inherit" });
  onTestFinished(() => void child.kill("SIGKILL"));
  expect(await once(child, "exit")).toEqual([0, null]);
});
