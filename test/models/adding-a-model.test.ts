// Follows docs/contributor/adding-a-model.md in a copy of the project.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { requestFrom } from "./synthetic.ts";

const page = readFileSync("docs/contributor/adding-a-model.md", "utf8");
const example = readFileSync("examples/seasonal-drift.ts", "utf8");
const codeBlocks = (language) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, code]) => code);

function applyDiff(text, diff) {
  const before = diff.replace(/^\+.*\n/gm, "").replace(/^ /gm, "");
  expect(text).toContain(before);
  return text.replace(before, diff.replace(/^[+ ]/gm, ""));
}

test("the page shows the example file", () => {
  expect(codeBlocks("ts")).toEqual([example.replace(/^\/\/ Copy this file.*\n/, "")]);
});

test("the example and the page's registry entry build, and answer a request", () => {
  const project = mkdtempSync(join(tmpdir(), "calc-engine-model-"));
  onTestFinished(() => rmSync(project, { recursive: true }));
  for (const path of ["src", "package.json", "tsconfig.json"]) cpSync(path, join(project, path), { recursive: true });
  symlinkSync(resolve("node_modules"), join(project, "node_modules"), "junction");

  const registry = join(project, "src/models/registry.ts");
  writeFileSync(join(project, "src/models/seasonal-drift.ts"), example);
  writeFileSync(registry, codeBlocks("diff").reduce(applyDiff, readFileSync(registry, "utf8")));
  execFileSync("npm", ["run", "--silent", "build"], { cwd: project, stdio: "inherit" });

  // A line plus a season, which this model continues exactly.
  const values = Array.from({ length: 72 + 120 }, (_, t) => 1000 + 5 * t + 40 * (t % 12));
  const output = execFileSync(process.execPath, ["dist/cli/main.js", "run", "-"], {
    cwd: project,
    input: JSON.stringify(requestFrom("seasonal-drift", values.slice(0, 72))),
    encoding: "utf8",
  });
  expect(JSON.parse(output)).toMatchObject({
    model_name: "Seasonal-Drift",
    predicted_values_unweighted: values.slice(72),
    diagnostics: { rmse: 0, error_score: 1 },
    details: { form: "Seasonal-Drift[12]", yearly_drift: 60 },
  });
});
