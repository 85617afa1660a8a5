import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

function run(...args: string[]) {
  const output = execFileSync(process.execPath, ["dist/cli/main.js", "run", ...args], { encoding: "utf8" });
  return output
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

test("the example batch gives a clean forecast from every model", () => {
  const results = run("examples/batch.jsonl");
  expect(new Set(results.map((result) => result.model_name)).size).toBe(7);
  expect(results.flatMap((result) => result.warnings)).toEqual([]);
});

test("the names-only example is the same request as the full one", () => {
  const fromDataset = run("examples/dataset-request.json", "--dataset", "examples/us-employment.csv");
  expect(fromDataset).toEqual(run("examples/request.json"));
});
