import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { formatTable } from "../src/cli/table.ts";
import { readDataset } from "../src/datasets/read.ts";
import { readHierarchyFile } from "../src/projection/files.ts";
import {
  finishProjection,
  planProjection,
  runForecastTask,
  seriesToForecast,
  withAdjustments,
} from "../src/projection/index.ts";
import type { Adjustment } from "../src/projection/inputs.ts";
import { ensembleRequests, makeTable, tidyCsv } from "./projection/table.ts";

const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

/** Loaded into the command, which then writes its own CPU time and peak memory as its last line. */
const REPORTER = `data:text/javascript,import { isMainThread } from "node:worker_threads";
if (isMainThread) process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())));`;

const ADJUSTMENTS: Record<string, Adjustment[]> = {
  none: [],
  "a change": [{ series: "A1:i50", type: "change", month: "2026-01", until: "2026-12", value: 500 }],
  "a growth rate": [{ series: "S:i10", type: "growth", value: 2 }],
  "a target": [{ series: "S:i10", type: "target", month: "2034-12", value: 100_000 }],
};

interface Usage {
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
}

function measure(folder: string, args: string[]): Usage {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ["--import", REPORTER, MAIN, ...args], {
    cwd: folder,
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`calc-engine ${args.join(" ")} failed: ${stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.slice(stderr.lastIndexOf("{")));
  return {
    seconds: (performance.now() - start) / 1000,
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: maxRSS / 1024,
  };
}

function writeInputs(folder: string, seriesCount: number): number {
  const table = makeTable(seriesCount);
  writeFileSync(join(folder, "data.csv"), tidyCsv(table));
  writeFileSync(join(folder, "hierarchy.csv"), `series,parent,grouping\n${table.hierarchy.join("\n")}\n`);
  writeFileSync(join(folder, "requests.jsonl"), ensembleRequests(table));
  return table.series.size;
}

/** What an analyst waits for after editing an adjustment about the future. */
function timeAdjusting(folder: string): Record<string, string>[] {
  const hierarchy = readHierarchyFile(readFileSync(join(folder, "hierarchy.csv")));
  const plan = planProjection(readDataset(readFileSync(join(folder, "data.csv"))).series, { hierarchy });
  const forecasts = seriesToForecast(plan).map((task) => runForecastTask(task));
  finishProjection(plan, forecasts);
  return Object.entries(ADJUSTMENTS).map(([name, adjustments]) => {
    const [start, cpu] = [performance.now(), process.cpuUsage()];
    finishProjection(withAdjustments(plan, adjustments), forecasts);
    const { user, system } = process.cpuUsage(cpu);
    return {
      "adjusting again": name,
      s: ((performance.now() - start) / 1000).toFixed(2),
      "CPU s": ((user + system) / 1e6).toFixed(2),
    };
  });
}

/** Times `project` on a table of areas by industries and on a tenth of it, beside `run` on the same series. */
export async function benchProjection(seriesCount = 5000): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "calc-engine-bench-"));
  const project = (out: string): Usage =>
    measure(folder, ["project", "data.csv", "--hierarchy", "hierarchy.csv", "--out", out]);
  try {
    const fewer = writeInputs(folder, seriesCount / 10);
    const small = project("out.json");
    const count = writeInputs(folder, seriesCount);
    const [large, workbook, run] = [
      project("out.json"),
      project("out.xlsx"),
      measure(folder, ["run", "requests.jsonl"]),
    ];
    const row = (
      command: string,
      series: number,
      { seconds, cpuSeconds, megabytes }: Usage,
    ): Record<string, string | number> => ({
      ...{ command, series },
      s: seconds.toFixed(2),
      "CPU s": cpuSeconds.toFixed(2),
      "peak MB": megabytes.toFixed(0),
    });
    const rows = [
      row("project, to JSON", fewer, small),
      row("project, to JSON", count, large),
      row("project, to Excel", count, workbook),
    ];
    console.log(formatTable([...rows, row("run, with Ensemble", count, run)]));
    console.log(
      `project takes ${(large.seconds / run.seconds).toFixed(2)} times as long as run (the aim is at most 1),`,
    );
    console.log(
      `and ${(large.seconds / small.seconds).toFixed(1)} times as long as for ${fewer} series (at most 12).\n`,
    );
    console.log(formatTable(timeAdjusting(folder)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
