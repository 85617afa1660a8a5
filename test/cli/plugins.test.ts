import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { calculate } from "../../src/index.ts";
import { findModel } from "../../src/models/registry.ts";
import { loadPlugins } from "../../src/worker/plugins.ts";
import { lines, request } from "../support/requests.ts";
import { launch, parseLines, startSite } from "../support/service.ts";
import { folderOf, plugin } from "./plugin-folder.ts";

async function cli(args, env, input = "") {
  const running = launch(args, env);
  running.child.stdin.on("error", () => {}).end(input);
  return { code: await running.closed, stdout: running.stdout, stderr: running.stderr };
}

const UNRULY = {
  "naive.mjs": plugin("Naive"),
  "noisy.mjs": `console.log("loading"); setInterval(() => {}, 1000); ${plugin("Noisy", 'console.log("fitting"); process.stdout.write("raw")')}`,
  "writes.mjs": plugin("Writes", "outcome.fill(0)", "heavy"),
  "strays.mjs": plugin("Strays", 'Promise.reject(new Error("later"))'),
  "throws.mjs": plugin("Throws", 'throw new Error("no luck")'),
  "short.mjs": plugin("Short", "predict = () => [1, 2]"),
  "words.mjs": plugin("Words", 'predict = (horizon) => Array(horizon).fill("7")'),
  "hangs.mjs": plugin("Hangs", "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)"),
  "exits.mjs": plugin("Exits", "process.exit(3)"),
};
const NAMES = [
  "naive",
  "Noisy",
  "Writes",
  "Strays",
  "Throws",
  "Short",
  "Words",
  "Hangs",
  "Exits",
  "../naive.mjs",
  "VAR",
];
const REQUESTS = NAMES.map((model_name) => request(1, { model_name }));

function expectEachOnItsOwn(results) {
  const [naive] = results;
  expect(naive.predicted_values_unweighted.slice(0, 12)).toEqual(REQUESTS[0].employment.slice(-12));
  const failure = (error_code, text) => expect.objectContaining({ error_code, error: expect.stringContaining(text) });
  expect(results).toEqual([
    ...["Naive", "Noisy", "Writes", "Strays"].map((model_name) => ({ ...naive, model_name })),
    ...["Throws", "Short", "Words"].map((name) => failure("model_failed", name)),
    failure("timeout", "limit"),
    failure("internal", ""),
    failure("unknown_model", "Naive"),
    calculate(REQUESTS.at(-1)),
  ]);
}

describe("the loader", () => {
  test("takes .js and .mjs files, ES modules or not, and leaves the rest of the folder alone", async () => {
    const folder = folderOf({
      "a b#.mjs": plugin("A"),
      "b.js": plugin("B").replace("export default", "module.exports ="),
      ...Object.fromEntries([".#a.mjs", "notes.md", "c.ts", "lib/shared.mjs", "chart.js/x"].map((name) => [name, "?"])),
    });
    const { stdout } = await cli(["models", "--json"], { MODELS_DIR: folder });
    expect(JSON.parse(stdout).models.slice(7)).toEqual([
      { name: "A", uses_predictors: false, cost: "light", file: join(folder, "a b#.mjs") },
      { name: "B", uses_predictors: false, cost: "light", file: join(folder, "b.js") },
    ]);
  });

  test.each([
    ['throw new Error("no licence")', "no licence"],
    ["export const model = {};", "no default export"],
    ["export default () => {};", "a model is an object"],
    [plugin("B", "", "cheap"), 'cost must be "light" or "heavy"'],
    [plugin("a|b"), "name must be"],
    [plugin("var"), 'in use by the built-in model "VAR"'],
    [plugin("a"), "a.mjs"],
  ])("refuses a file with its name and the cause, and loads none: %#", async (text, cause) => {
    const error = await loadPlugins(folderOf({ "a.mjs": plugin("A"), "bad.mjs": text })).catch((thrown) => thrown);
    expect(error.message).toContain("bad.mjs");
    expect(error.message).toContain(cause);
    expect(findModel("A")).toBeUndefined();
  });

  test("keeps a model until all that loaded it have unloaded it, and lets a caller's own replace it", async () => {
    const folder = folderOf({ "a.mjs": plugin("A") });
    const [first, second] = [await loadPlugins(folder), await loadPlugins(folder)];
    onTestFinished(second.unload);
    first.unload();
    const own = { ...findModel("a") };
    expect(findModel("a", [own])).toBe(own);
    expect(() => calculate(request(1), { models: [{ ...own, name: "ets" }] })).toThrow(/in use by the built-in/);
    second.unload();
    expect(findModel("a")).toBeUndefined();
  });

  test.each(["run -", "serve", "worker", "submit -"])(
    "stops %s at start-up for a file that does not load",
    async (line) => {
      expect(await cli(line.split(" "), { MODELS_DIR: folderOf({ "cut.mjs": "export default {" }) })).toEqual({
        code: 1,
        stdout: "",
        stderr: expect.stringMatching(/^calc-engine: Cannot load the plug-in .*cut\.mjs: SyntaxError.*\n$/),
      });
    },
  );

  test("refuses a folder that is not there", async () => {
    await expect(loadPlugins(join(folderOf({}), "absent"))).rejects.toThrow(/Cannot read MODELS_DIR .*absent/);
  });
});

describe("an unruly plug-in", () => {
  const limits = { JOB_TIMEOUT_SECONDS: "3", JOB_ATTEMPTS: "1" };

  test("harms no other request of `run`, nor its output", async () => {
    const { code, stdout, stderr } = await cli(
      ["run", "-"],
      { MODELS_DIR: folderOf(UNRULY), ...limits },
      lines(REQUESTS),
    );
    expectEachOnItsOwn(parseLines(stdout));
    expect(code).toBe(1);
    expect(stderr).toMatch(/loading.*fitting\nraw/s);
  });

  test("harms no other job of the service, which shows plug-ins as it does the built-in models", async () => {
    const folder = folderOf(UNRULY);
    const site = await startSite({ env: { MODELS_DIR: folder, ...limits } });
    const service = await site.serve();
    // Threads that start from here on meet a file that does not load.
    writeFileSync(join(folder, "late.mjs"), "export default {");
    const { body: receipt } = await service.post("/jobs", REQUESTS);
    await service.finishedBatch(receipt.batch_id);
    expectEachOnItsOwn(parseLines((await service.get(`/batches/${receipt.batch_id}/results`)).text));
    expect(service.logs().length).toBeGreaterThan(NAMES.length);

    const legacy = request(2, { model_name: "Naive", output_format: "legacy", intervals: true });
    const { body } = await service.post("/calculate", legacy);
    expect([body.diagnostics.rmse.length, body.intervals.upper_95.length]).toEqual([3, 120]);
    expect((await service.get("/openapi.json")).text).toContain('"Naive"');
    expect((await service.get("/metrics")).text).toContain('model="Naive"');
    expect((await service.get(`/pages/jobs/${receipt.jobs[0].job_id}`)).text).toContain("Naive");
  });

  test("that is slow, though called light, uses none of the next job's time", async () => {
    // Each job takes 1 s in its four fits, and the eight reach the thread as one group.
    const slow = plugin("Slow", "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250)");
    const site = await startSite({ env: { MODELS_DIR: folderOf({ "slow.mjs": slow }), ...limits } });
    const { stdout } = await site.cli(["submit", "-"], lines(Array(8).fill(request(1, { model_name: "Slow" }))));
    await site.worker();
    const results = await site.cli(["batch", "results", JSON.parse(stdout).batch_id, "--wait"]);
    expect(parseLines(results.stdout).map((result) => result.error ?? result.model_name)).toEqual(
      Array(8).fill("Slow"),
    );
  });

  test("fails `models check`, which says why and stops at a hang", async () => {
    const env = { MODELS_DIR: folderOf(UNRULY), ...limits };
    const [throws, hangs, absent] = await Promise.all(
      ["throws", "Hangs", "Absent"].map((name) => cli(["models", "check", name], env)),
    );
    expect([throws.code, hangs.code, absent.code]).toEqual([1, 1, 1]);
    expect(throws.stdout).toMatch(/^FAIL .*\n.*no luck.*Throws passed 0 of/s);
    expect(hangs.stdout).toMatch(/limit of 3 s.*were not run/s);
    expect(absent.stderr).toMatch(/There is no model "Absent".*Naive/);
  });
});
