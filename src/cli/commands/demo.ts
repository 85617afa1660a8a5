import { readFile } from "node:fs/promises";
import type { Command } from "commander";
import { monthName } from "../../input/months.ts";
import { isFailure, type Result, type Success } from "../../pipeline/result.ts";
import { freePort } from "../../service/embedded-redis/ports.ts";
import { createLogger } from "../../service/logger.ts";
import type { RunningService } from "../../service/service.ts";
import { loadSettings } from "../../service/settings.ts";
import { print } from "../io.ts";
import { runUntilSignal } from "../signals.ts";
import { formatTable } from "../table.ts";

const EXAMPLE = new URL("../../../examples/request.json", import.meta.url);
const MONTHS_AHEAD = [1, 6, 12, 24, 60, 120];

export function registerDemo(program: Command): void {
  program
    .command("demo")
    .description("run the service, send an example through the queue and show its forecast")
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
    const { jobId, result } = await sendExample(service.url, settings.API_TOKEN);
    const signIn = settings.API_TOKEN ? "Sign in with any name, and API_TOKEN as the password.\n" : "";
    await print(`
${describeForecast(result)}
Chart      ${service.url}/pages/jobs/${encodeURIComponent(jobId)}
Dashboard  ${service.url}${DASHBOARD_PATH}
${signIn}
The service stays up until Ctrl-C.
`);
    return service;
  } catch (error) {
    await service.stop();
    throw error;
  }
}

async function sendExample(url: string, token: string | undefined): Promise<{ jobId: string; result: Success }> {
  const request: object = JSON.parse(await readFile(EXAMPLE, "utf8"));
  // Unlike /jobs, this leaves no example on the result queue for a real consumer to load.
  const response = await fetch(`${url}/calculate`, {
    method: "POST",
    headers: token ? { authorization: `Bearer ${token}` } : {},
    body: JSON.stringify({ ...request, output_format: "standard" }),
  });
  const result = (await response.json()) as Result;
  if (isFailure(result)) throw new Error(`The example failed: ${result.error}`);
  return { jobId: response.headers.get("x-job-id") ?? "", result };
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
