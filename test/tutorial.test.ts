// Follows the tutorial: runs its commands in order, and looks for each output that it shows.
import { exec } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { read, utils } from "@e965/xlsx";
import { expect, onTestFinished, test } from "vitest";
import { launch } from "./support/service.ts";

const blocks = [...readFileSync("docs/analyst/tutorial.md", "utf8").matchAll(/^```(\w+)\n(.*?)^```/gms)];

test("the tutorial's commands make the workbook that it describes, by hand and from a schedule", async () => {
  const cwd = mkdtempSync(join(tmpdir(), "calc-engine-tutorial-"));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  symlinkSync(resolve("examples"), join(cwd, "examples"));
  const command = `"${process.execPath}" "${resolve("dist/cli/main.js")}"`;
  let [output, service] = ["", undefined];

  for (const [, language, text] of blocks) {
    if (language === "csv") writeFileSync(join(cwd, "adjustments.csv"), text);
    else if (language === "text") expect(output).toContain(text.trim());
    else if (text.trim() === "npx calc-engine serve") {
      service = launch(["serve"], { PORT: "0" }, cwd);
      await service.logged("service started");
    } else {
      const script = `set -e\n${text.replaceAll("npx calc-engine", command)}`;
      output = (await promisify(exec)(script, { cwd, env: { PATH: process.env.PATH } })).stdout;
    }
  }
  expect(await service.kill("SIGTERM")).toBe(0);

  const [byHand, nightly] = ["projections.xlsx", "nightly.xlsx"].map((file) => {
    const { Sheets, SheetNames } = read(readFileSync(join(cwd, file)));
    return utils.sheet_to_json(Sheets[SheetNames[0]], { header: 1 });
  });
  expect(byHand.find((row) => row.includes("Total nonfarm"))).toContain(152_000);
  expect(nightly).toEqual(byHand);
});
