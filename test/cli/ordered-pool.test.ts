import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { mapInOrder } from "../../dist/worker/ordered-pool/index.js";
import { range } from "../support/requests.ts";
import { folderOf } from "./plugin-folder.ts";

/** Sleeps for as many milliseconds as it is told, and answers with the input's id and its thread's. */
const WORK = `import { threadId } from "node:worker_threads";
export default async (setup) => {
  if (setup === "broken") throw new Error("no set-up");
  return ({ id, sleep = 0, throws }) => {
    if (throws) throw new Error("bad input " + id);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, sleep);
    return { id, threadId };
  };
};`;

async function outputsOf(inputs, options, outputs = []) {
  const module = pathToFileURL(join(folderOf({ "work.mjs": WORK }), "work.mjs"));
  for await (const group of mapInOrder(inputs, { module, setup: null, threads: 3, ...options })) outputs.push(...group);
  return outputs;
}
const idsOf = (outputs) => outputs.map(({ id }) => id);
const threadsOf = (outputs) => new Set(outputs.map(({ threadId }) => threadId)).size;

test("spreads a long input over its threads, keeps the order, and reads only a little ahead", async () => {
  const outputs = [];
  let [count, furthestAhead] = [0, 0];
  function* inputs() {
    for (; count < 3000 || threadsOf(outputs) < 3; count++) {
      furthestAhead = Math.max(furthestAhead, count - outputs.length);
      yield { id: count, sleep: count % 1000 === 999 ? 500 : count % 3 === 0 ? 1 : 0 };
    }
  }
  await outputsOf(inputs(), {}, outputs);
  expect(idsOf(outputs)).toEqual(range(count));
  expect(threadsOf(outputs)).toBe(3);
  expect(furthestAhead).toBeLessThanOrEqual(3 * 256);
});

test("gives nothing for no input, and needs no thread for a short one", async () => {
  expect(await outputsOf([], {})).toEqual([]);
  expect(threadsOf(await outputsOf([{ id: 0 }, { id: 1 }], {}))).toBe(1);
});

test("with a thread started early, gives the same outputs and ends when there is no input", async () => {
  const inputs = range(50).map((id) => ({ id, sleep: 10 }));
  expect(idsOf(await outputsOf(inputs, { startsEarly: true }))).toEqual(range(50));
  expect(await outputsOf([], { startsEarly: true })).toEqual([]);
});

test("blames only the input that hung or crashed its thread", async () => {
  const inputs = range(60).map((id) => ({ id, sleep: id === 30 ? 1e9 : 0, throws: id === 45 }));
  const outputs = await outputsOf(inputs, { timeoutMs: 2000, onLoss: ({ id }, loss) => ({ id, loss }) });
  expect(idsOf(outputs)).toEqual(range(60));
  expect(outputs.filter(({ loss }) => loss)).toEqual([
    { id: 30, loss: { timedOut: true, reason: "passed its limit of 2 s" } },
    { id: 45, loss: { timedOut: false, reason: "lost its thread: bad input 45" } },
  ]);
});

test("throws a failure of the input or the work after the outputs before it, and one of the set-up at once", async () => {
  function* cutOff() {
    yield { id: 0 };
    throw new Error("cut off");
  }
  for (const [inputs, message] of [
    [cutOff(), "cut off"],
    [[{ id: 0 }, { id: 1, throws: true }, { id: 2 }], "bad input 1"],
  ]) {
    const outputs = [];
    await expect(outputsOf(inputs, {}, outputs)).rejects.toThrow(message);
    expect(idsOf(outputs)).toEqual([0]);
  }
  await expect(outputsOf([{ id: 0 }], { setup: "broken", timeoutMs: 2000 })).rejects.toThrow("no set-up");
});
