import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { monthName } from "../../input/months.ts";
import type { Failure, Success } from "../../pipeline/result.ts";
import type { ProjectionRun } from "../../queue/projections/records.ts";
import type { ProjectionStatus } from "../../queue/projections/status.ts";
import { freePort } from "../../service/embedded-redis/ports.ts";
import { createLogger } from "../../service/logger.ts";
import type { RunningService } from "../../service/service.ts";
import { loadSettings } from "../../service/settings.ts";
import { print } from "../io.ts";
import { runUntilSignal } from "../signals.ts";
import { formatTable } from "../table.ts";

const EXAMPLE = new URL("../../../examples/request.json", import.meta.url);
const EXAMPLE_DATASET = new URL("../../../examples/bls-ces.txt", import.meta.url);
/** The name of the demo's dataset and of its projection. */
const PROJECTION = "calc-engine-demo";
const MONTHS_AHEAD = [1, 6, 12, 24, 60, 120];

export function registerDemo(program: Command): void {
  program
    .command("demo")
    .description("run the service, and leave a forecast and a projection to look at")
    .action(() => runUntilSignal(startDemo));
}

async function startDemo(): Promise<RunningService> {
  const settings = loadSettings();
  const { startService } = await import("../../service/service.ts");
  const { DASHBOARD_PATH } = await import("../../http/dashboard.ts");
  // Unless told otherwise, step aside if the usual port is taken, and keep routine logs out of the forecast.
  const PORT = process.env.PORT ? settings.PORT : await freePort(settings.PORT);
  const log = createLogger(process.env.LOG_LEVEL ? settings.LOG_LEVEL : "warn");

  await print("Starting Redis, the API and a worker...\n");
  const service = await startService({ ...settings, PORT }, { worker: true }, log);
  try {
    const call = createCaller(service.url, settings.API_TOKEN);
    const { jobId, result } = await sendExample(call);
    await projectExample(call);
    const signIn = settings.API_TOKEN ? "Sign in with any name, and API_TOKEN as the password.\n" : "";
    await print(`
${describeForecast(result)}
Chart       ${service.url}/pages/jobs/${encodeURIComponent(jobId)}
Projection  ${service.url}/pages/projection?name=${PROJECTION}
Your files  ${service.url}/
Dashboard   ${service.url}${DASHBOARD_PATH}
${signIn}
The service stays up until Ctrl-C.
`);
    return service;
  } catch (error) {
    await service.stop();
    throw error;
  }
}

type Caller = (method: string, path: string, body?: string) => Promise<Response>;

function createCaller(url: string, token: string | undefined): Caller {
  return async (method, path, body) => {
    const response = await fetch(url + path, {
      method,
      body,
      headers: token ? { authorization: `Bearer ${token}` } : {},
    });
    if (!response.ok) throw new Error(`The example failed: ${((await response.json()) as Failure).error}`);
    return response;
  };
}

async function sendExample(call: Caller): Promise<{ jobId: string; result: Success }> {
  const request: object = JSON.parse(await readFile(EXAMPLE, "utf8"));
  // Unlike /jobs, this leaves no example on the result queue for a real consumer to load.
  const response = await call("POST", "/calculate", JSON.stringify({ ...request, output_format: "standard" }));
  return { jobId: response.headers.get("x-job-id") ?? "", result: (await response.json()) as Success };
}

/** A later demo runs the same projection again, with the adjustments that the user has tried meanwhile. */
async function projectExample(call: Caller): Promise<void> {
  const path = `/projections/${PROJECTION}`;
  await call("PUT", `/datasets/${PROJECTION}`, await readFile(EXAMPLE_DATASET, "utf8"));
  // An earlier demo may have been stopped during its run, which then goes on and serves as well.
  const { projections } = (await (await call("GET", "/projections")).json()) as { projections: ProjectionStatus[] };
  let run = projections.find(({ name }) => name === PROJECTION)?.latest_run;
  if (run?.state !== "running") run = (await (await call("POST", `${path}/runs`)).json()) as ProjectionRun;
  while (run.state === "running") {
    await sleep(100);
    run = (await (await call("GET", `${path}/runs/${run.run_id}`)).json()) as ProjectionRun;
  }
  if (run.error) throw new Error(`The example failed: ${run.error}`);
}

function describeForecast(result: Success): string {
  const { details, diagnostics, outcome, predictors } = result;
  const jobs = (count: number): string => count.toLocaleString("en-US");
  const rows = MONTHS_AHEAD.map((ahead) => ({
    Month: monthName(result.predicted_monthCounters[ahead - 1]),
    Forecast: jobs(result.predicted_values_unweighted[ahead - 1]),
    "Weighted to long-term growth": jobs(result.predicted_values_weighted[ahead - 1]),
  }));
  return `US jobs in ${outcome}, by ${details.form} with ${predictors.join(" and ")}
History: ${monthName(details.first_month)} to ${monthName(details.base_date)}, from the Bureau of Labor Statistics

${formatTable(rows)}
Backtests: mean error ${diagnostics.mape?.toFixed(2)}%, final_score ${diagnostics.final_score?.toFixed(2)}
`;
}
