import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { MIN_CPU_MS } from "./product.ts";

const TIMER = fileURLToPath(new URL("time-reference.R", import.meta.url));
const R_PACKAGES = "r-cran-forecast r-cran-earth r-cran-jsonlite";
const ONE_CORE = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
/** R compiles a function on its second call. That is too little to matter in a heavy model, which gets no warm-up. */
const WARM_UP_REQUESTS = 5;

/** What keeps the script from running, if anything does. */
export function whyNoReference(script: string): string | undefined {
  if (!existsSync(script)) return `There is no R script at ${script}`;
  const { error, status, stderr } = spawnSync("Rscript", ["-e", "source(commandArgs(TRUE))", script]);
  if (error) return `Rscript is not installed (on Debian: apt-get install ${R_PACKAGES})`;
  return status === 0 ? undefined : `R cannot load ${script} (${stderr.toString().trim().replace(/\s+/g, " ")})`;
}

/** R's CPU milliseconds a request from JSON text to JSON text, without its start-up. */
export function timeReference(script: string, requests: string[], heavy: boolean): number {
  const warmUps = heavy ? 0 : WARM_UP_REQUESTS;
  const { status, stdout, stderr } = spawnSync("Rscript", [TIMER, script, `${warmUps}`, `${MIN_CPU_MS}`], {
    input: `${requests.join("\n")}\n`,
    encoding: "utf8",
    env: { ...process.env, ...ONE_CORE },
  });
  if (status !== 0) throw new Error(`R failed on a request: ${stderr.trim()}`);
  return Number(stdout.trim().split("\n").at(-1));
}
