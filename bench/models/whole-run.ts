// Times whole `calc-engine run` commands, with start-up, reading and writing.
import { spawnSync } from "node:child_process";
import { appendFileSync, closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { selectPlans } from "./plans.ts";
import { loadProduct } from "./product.ts";
import { timeReference, whyNoReference } from "./reference.ts";
import { type Case, requestsFor } from "./requests.ts";
import { threeDigits } from "./table.ts";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const REPORT_USAGE = new URL("report-usage.mjs", import.meta.url).href;
const ROUNDS = 3;
/** Ensemble takes this share of the requests, since each costs it far more. */
const ENSEMBLE_SHARE = 0.2;

interface Usage {
  seconds: number;
  cpuSeconds: number;
  peakMegabytes: number;
}

/** A prefix that keeps a command, with its compiler and garbage collector, on one core. Only Linux has one. */
function pinning(): string[] {
  if (spawnSync("taskset", ["--version"]).error) return [];
  const core = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1];
  return core ? ["taskset", "-c", core] : [];
}

function writeInput(folder: string, requests: string[], count: number): void {
  const file = join(folder, "requests.jsonl");
  writeFileSync(file, "");
  for (let left = count; left > 0; left -= requests.length) {
    appendFileSync(file, `${requests.slice(0, left).join("\n")}\n`);
  }
}

function runOnce(folder: string, cores: "one" | "all"): Usage {
  const command = [process.execPath, "--import", REPORT_USAGE, MAIN, "run", "requests.jsonl"];
  const [program, ...args] = cores === "one" ? [...pinning(), ...command, "--threads", "1"] : command;
  const output = openSync(join(folder, "results.jsonl"), "w");
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd: folder,
    env: { ...process.env, MODELS_DIR: "", OUTPUT_FORMAT: "" },
    stdio: ["ignore", output, "pipe"],
    encoding: "utf8",
  });
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  if (status !== 0) throw new Error(`A request failed, so the time would mean nothing. ${stderr}`);
  const usage: NodeJS.ResourceUsage = JSON.parse(stderr.trim().split("\n").at(-1) ?? "");
  return { seconds, cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6, peakMegabytes: usage.maxRSS / 1024 };
}

function medianRun(folder: string, cores: "one" | "all"): Usage {
  const rounds = Array.from({ length: ROUNDS }, () => runOnce(folder, cores));
  return rounds.sort((a, b) => a.seconds - b.seconds)[ROUNDS >> 1];
}

const describe = ({ seconds, cpuSeconds, peakMegabytes }: Usage): string =>
  `${threeDigits(seconds)} s (${threeDigits(cpuSeconds)} s of CPU, ${Math.round(peakMegabytes)} MB)`;

export async function benchRun(cases: Case[], count: number, reference: string): Promise<void> {
  const obstacle = whyNoReference(reference);
  console.log(`The median of ${ROUNDS} runs. ${obstacle ? `${obstacle}.` : "R's CPU time is scaled from a sample."}`);
  const [ensemble, ...besideR] = selectPlans((await loadProduct()).models, ["Ensemble", "VAR", "Average"]);
  const folder = mkdtempSync(join(tmpdir(), "calc-bench-"));
  try {
    for (const plan of besideR) {
      const requests = requestsFor(plan, cases);
      writeInput(folder, requests, count);
      const usage = medianRun(folder, "one");
      console.log(`  ${count} ${plan.model} requests on one core: ${describe(usage)}`);
      if (obstacle) continue;
      const referenceSeconds = (timeReference(reference, requests, plan.heavy) * count) / 1000;
      const ratio = threeDigits(referenceSeconds / usage.cpuSeconds);
      console.log(`    R: ${threeDigits(referenceSeconds)} s of CPU, so ${ratio}x (target ${plan.targetRatio}x)`);
    }
    for (const length of [Math.ceil(count * ENSEMBLE_SHARE), 1]) {
      writeInput(folder, requestsFor(ensemble, cases), length);
      const [one, all] = [medianRun(folder, "one"), medianRun(folder, "all")];
      console.log(`  ${length} Ensemble request${length === 1 ? "" : "s"} on one core: ${describe(one)}`);
      console.log(
        `    on ${availableParallelism()} cores: ${describe(all)}, so ${threeDigits(one.seconds / all.seconds)}x`,
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
