import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, it } from "vitest";
import { calculate } from "../../src/index.ts";
import { isoMonth } from "../../src/input/months.ts";
import { base64, request } from "../pipeline/support.ts";
import { startSite } from "../support/service.ts";

const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "calc-run-"));
afterAll(() => rmSync(folder, { recursive: true }));

const line = JSON.stringify(request());
const expected = calculate(line);

function run(args, input = "", env = {}, nodeArgs = []) {
  const options = { input, cwd: folder, encoding: "utf8", env: { ...process.env, OUTPUT_FORMAT: "", ...env } };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeArgs, main, "run", ...args], options);
  return {
    status,
    stderr,
    results: stdout
      .split("\n")
      .filter(Boolean)
      .map((text) => JSON.parse(text)),
  };
}

describe("calc-engine run", () => {
  it("prints one result a line in input order, and exits with 1 after a failure", () => {
    const { status, results } = run(["-"], `${line.slice(0, 500)}\n${base64(line)}\n${line}`);
    expect(results).toEqual([expect.objectContaining({ error_code: "unreadable" }), expected, expected]);
    expect(status).toBe(1);
  });

  it("reads a file, in the format that the environment sets, and writes a report", () => {
    writeFileSync(join(folder, "request.json"), line);
    const { status, results } = run(["request.json", "--report", "report.html"], "", { OUTPUT_FORMAT: "legacy" });
    expect([status, results]).toEqual([0, [calculate(line, { outputFormat: "legacy" })]]);
    expect(readFileSync(join(folder, "report.html"), "utf8")).toContain("<svg");
  });

  it("takes series from a dataset file, read as the flags say", () => {
    const { employment, empl_monthCounter, ...named } = request({});
    const rows = employment.map((value, t) => `${isoMonth(empl_monthCounter[t])};${value}`);
    writeFileSync(join(folder, "jobs.csv"), ["month;jobs", ...rows].join("\n"));
    const input = JSON.stringify([named, { ...named, dataset: "any" }]);
    const { results } = run(["-", "--dataset", "jobs.csv", "--series-name", "y"], input);
    expect(results).toEqual([calculate(request({})), calculate(request({}))]);
  });

  it("takes several files as one dataset, before or after the requests' file", () => {
    const { employment, empl_monthCounter, ...named } = request({});
    const rows = employment.map((value, t) => `${isoMonth(empl_monthCounter[t])},${value}`);
    writeFileSync(join(folder, "early.csv"), ["month,y", ...rows.slice(0, 60)].join("\n"));
    writeFileSync(join(folder, "late.csv"), ["month,y", ...rows.slice(60)].join("\n"));
    for (const args of ["- --dataset early.csv --dataset late.csv", "--dataset late.csv early.csv -"]) {
      expect(run(args.split(" "), JSON.stringify(named)).results, args).toEqual([calculate(request({}))]);
    }
    expect(run(["--dataset", "early.csv"])).toMatchObject({ status: 1, stderr: expect.stringContaining("'file'") });
  });

  it("prints the CSV that submit does", async () => {
    const site = await startSite();
    await site.worker();
    const changes = [{ model_name: "Nope" }, { model_name: "Average", output_format: "legacy" }, { intervals: true }];
    const input = JSON.stringify(changes.map((change) => ({ ...request(), ...change })));
    for (const flags of [["forecasts"], ["scores", "--ranked"]]) {
      const [ran, submitted] = await Promise.all(
        ["run", "submit"].map((command) => site.cli([command, "-", "--format", ...flags], input)),
      );
      expect(ran.stdout).toMatch(/^job_id,.*\nrun-\d,/);
      expect([ran.code, ran.stdout]).toEqual([1, submitted.stdout.replace(/^b\w+-/gm, "run-")]);
    }
  });

  it("gives the same results on several threads", () => {
    const requests = Array.from({ length: 60 }, (_, id) => ({ ...request(), model_name: "ETS", predictor_id: id }));
    const { results } = run(["-", "--threads", "3"], JSON.stringify(requests));
    const first = calculate(requests[0]);
    expect(results).toEqual(requests.map(({ predictor_id }) => ({ ...first, predictor_id })));
  });

  it("explains a missing file and empty input", () => {
    expect(run(["absent.json"])).toEqual({
      status: 1,
      results: [],
      stderr: expect.stringMatching(/^calc-engine: Cannot read absent.json.*\n$/),
    });
    expect(run(["-"])).toMatchObject({ status: 1, results: [{ error_code: "unreadable" }] });
  });

  it("puts an internal failure in the place of a request that meets a bug", () => {
    const model = new URL("../../dist/models/average/index.js", import.meta.url);
    const sabotage = `import { averageModel as m } from "${model}"; m.fit = m.fitNested = () => null.fit;`;
    writeFileSync(join(folder, "bug.mjs"), sabotage);
    const { results } = run(["-"], `${line.replace("VAR", "Average")}\n${line}`, {}, ["--import", "./bug.mjs"]);
    expect(results).toEqual([expect.objectContaining({ error_code: "internal", predictor_id: 7 }), expected]);
  });

  it("answers before its input ends, and stops quietly when its reader leaves", async () => {
    const child = spawn(process.execPath, [main, "run", "-"], { cwd: folder });
    let stderr = "";
    child.stderr.on("data", (text) => {
      stderr += text;
    });
    child.stdin.write(`${line}\n`);
    await once(child.stdout, "data");
    child.stdout.destroy();
    child.stdin.write(`${line}\n`);
    expect([await once(child, "close"), stderr]).toEqual([[0, null], ""]);
  });
});
