import { writeFile } from "node:fs/promises";
import { splitRequests } from "../../input/split/index.ts";
import { rankByOutcome } from "../../pipeline/ranking.ts";
import type { OutputFormat } from "../../pipeline/result.ts";
import { type ExportFormat, formatHeading, formatRun } from "../../views/export-runs.ts";
import { mapInOrder } from "../../worker/ordered-pool/index.ts";
import { readDatasetFiles } from "../dataset-file.ts";
import { print, scanInput } from "../io.ts";
import { modelsDir, timeLimitMs } from "../plugins.ts";
import { type Answer, answerLoss, type NumberedItem, type ReportEntry, type RunSetup } from "./answer.ts";

/** A report holds the first results only, so that it opens quickly and memory stays level. */
export const REPORT_ENTRIES = 50;

const NO_REQUEST = "The input holds no request. Send one as JSON, or as base64 of JSON.";

export interface RunFlags {
  outputFormat: OutputFormat;
  format: ExportFormat;
  ranked?: boolean;
  threads?: number;
  dataset?: string[];
  report?: string;
}

async function* readRequests(file: string): AsyncGenerator<NumberedItem> {
  let index = 0;
  for await (const { payload, refusal } of splitRequests(scanInput(file))) {
    yield { payload, refusal, index: index++ };
  }
  if (index === 0) yield { payload: "", refusal: { code: "unreadable", message: NO_REQUEST }, index };
}

async function printRanked(answers: Answer[], format: ExportFormat): Promise<void> {
  for (const group of rankByOutcome(answers).values()) {
    for (const { text, rank } of group) await print(formatRun({ ...JSON.parse(text), rank }, format));
  }
}

async function writeReport(file: string, entries: ReportEntry[], total: number): Promise<void> {
  const { renderReport } = await import("../../views/report.ts");
  await writeFile(file, renderReport(entries, total)).catch((error: Error) => {
    throw new Error(`Cannot write ${file}: ${error.message}`);
  });
  if (total > entries.length) console.error(`${file} shows the first ${entries.length} of ${total} results.`);
}

/** Calculates the requests in a file, and prints their results. */
export async function run(file: string, flags: RunFlags): Promise<void> {
  if (file === "-" && flags.dataset?.includes("-")) {
    throw new Error("Only one of the requests and the dataset can be -.");
  }
  const { outputFormat, format, ranked = false, report, threads } = flags;
  const setup: RunSetup = {
    outputFormat,
    format,
    ranked,
    reported: report ? REPORT_ENTRIES : 0,
    dataset: flags.dataset && (await readDatasetFiles(flags.dataset, flags)).series,
    modelsDir: modelsDir(),
  };
  const groups = mapInOrder<RunSetup, NumberedItem, Answer>(readRequests(file), {
    module: new URL("./answer.js", import.meta.url),
    setup,
    threads,
    // The built-in models always end, and without a limit a short input needs no thread.
    timeoutMs: setup.modelsDir ? await timeLimitMs() : undefined,
    onLoss: (item, loss) => answerLoss(item, loss, setup),
  });

  const reportEntries: ReportEntry[] = [];
  const unranked: Answer[] = [];
  let total = 0;
  for await (const answers of groups) {
    if (total === 0) await print(formatHeading(format));
    total += answers.length;
    for (const { status, reportEntry } of answers) {
      if (status === "failed") process.exitCode = 1;
      if (reportEntry) reportEntries.push(reportEntry);
    }
    if (ranked) unranked.push(...answers);
    else await print(answers.map(({ text }) => text).join(""));
  }
  if (ranked) await printRanked(unranked, format);
  if (report) await writeReport(report, reportEntries, total);
}
