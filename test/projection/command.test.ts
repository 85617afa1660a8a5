import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { isoMonth } from "../../src/input/months.ts";
import { project } from "../../src/projection/index.ts";
import { jobs, named, total } from "./support.ts";

const folder = mkdtempSync(join(tmpdir(), "project-"));
afterAll(() => rmSync(folder, { recursive: true }));

const write = (name, text) => writeFileSync(join(folder, name), text);
const read = (name) => readFileSync(join(folder, name), "utf8");
const command = (args, env = {}) =>
  spawnSync(process.execPath, [resolve("dist/cli/main.js"), "project", ...args.split(" ")], {
    cwd: folder,
    encoding: "utf8",
    env: { ...process.env, ...env },
  });

const [buildings, roads, trades] = [jobs(3000), jobs(1000), jobs(5000)];
const first = { "VT:23": total(buildings, roads, trades), "VT:236": buildings };
const second = { "VT:237": roads, "VT:238": trades, "VT:new": jobs(9, { months: 5 }) };
const csvOf = (series) =>
  `series,month,value\n${Object.entries(series)
    .flatMap(([name, { firstMonth, values }]) =>
      values.map((value, t) => `${name},${isoMonth(firstMonth + t)},${value}\n`),
    )
    .join("")}`;
write("a.csv", csvOf(first));
write("b.csv", csvOf(second));

test("projects several files with no other option, writes every format, and gives the library's numbers", () => {
  const { status, stdout } = command("a.csv b.csv --out p.json --out p.csv --out p.XLSX --out p.html");
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /Projected 4 series with Ensemble.*1 family adds up.*VT:new: It has only 5 months.*Wrote p.json/s,
  );
  const library = project(new Map(Object.entries({ ...first, ...second })));
  expect(JSON.parse(read("p.json")).series).toEqual(library.series);
  expect(read("p.csv").trim().split("\n")).toHaveLength(1 + 4 * 120);
  expect(read("p.XLSX").slice(0, 2)).toBe("PK");
  expect(read("p.html")).toContain("<table");

  write("more.csv", "series,type,month,until,value,note\nVT:237,change,2016-01,,250,A bridge\n");
  expect(command("a.csv b.csv --adjustments more.csv --previous p.json").stdout).toMatch(/Revised since.*\n.*VT:23/);
});

test("uses a plug-in, and falls back for the series on which it hangs", () => {
  mkdirSync(join(folder, "models"));
  write(
    "models/flat.mjs",
    `export default { name: "Flat", usesPredictors: false, cost: "light", monthsNeeded: () => 12, fit({ outcome }) {
      while (outcome[0] > 6000);
      return { predict: (horizon) => new Array(horizon).fill(1234), summary: () => ({ form: "Flat" }) };
    } };`,
  );
  const { status } = command("a.csv --model flat --out flat.json", { MODELS_DIR: "models", JOB_TIMEOUT_SECONDS: "3" });
  expect(status).toBe(0);
  const projection = JSON.parse(read("flat.json"));
  expect(new Set(named(projection, "VT:236").unreconciled)).toEqual(new Set([1234]));
  expect(named(projection, "VT:23").model).toBe("Ensemble");
});

test.each([
  ["a.csv --out p.pdf", /End its name in one of .xlsx, .csv, .json, .html/],
  ["a.csv --out a.csv", /a.csv is an input/],
  ["a.csv --out nowhere/p.csv", /Cannot write nowhere/],
  ["a.csv --base-date June", /Write it as 2015-06/],
  ["a.csv --hierarchy b.csv --out no.json", /b.csv: No row has the headings series and parent/],
  ["a.csv --previous b.csv --out no.json", /b.csv is not a projection/],
])("%s is refused", (args, message) => {
  const { status, stderr } = command(args);
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
  expect(existsSync(join(folder, "no.json"))).toBe(false);
});
