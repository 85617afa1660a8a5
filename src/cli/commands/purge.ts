import { type Command, InvalidArgumentError } from "commander";
import { formatBytes } from "../../queue/capacity.ts";
import { type PurgeOptions, type PurgeReport, purgeRuns } from "../../queue/storage/purge.ts";
import { withStore } from "../../service/redis.ts";
import { print, printJson } from "../io.ts";

const UNIT_MS: Record<string, number> = { s: 1_000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

function parseAge(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)([smhdw]?)$/.exec(text) ?? [];
  if (!amount) throw new InvalidArgumentError("Give a number of days, or an age such as 2w, 30d, 12h, 15m or 10s.");
  return Math.round(Number(amount) * UNIT_MS[unit || "d"]);
}

const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;

function describe(report: PurgeReport, fromArchive = false): string {
  const [removed, kept] = report.dry_run ? ["Would remove", "Would keep"] : ["Removed", "Kept"];
  const what = `${counted(report.runs, "run")} and ${counted(report.batches, "batch", "batches")}`;
  const lines = [
    `${removed} ${what} (${formatBytes(report.bytes)}) from Redis, which ended before ${report.before}.`,
    report.projection_runs > 0 && `Those bytes include ${counted(report.projection_runs, "run")} of projections.`,
    fromArchive && `${removed} ${counted(report.archived_runs, "run")} from the archive.`,
    report.kept_unarchived > 0 &&
      `${kept} ${counted(report.kept_unarchived, "run")} that the archive does not have yet, or cannot be reached to confirm. --unarchived removes those too.`,
    report.kept_in_use > 0 &&
      `${kept} ${counted(report.kept_in_use, "run")} that ${report.kept_in_use === 1 ? "is" : "are"} still in use: by a running or later batch, for a retry, or not packed yet.`,
  ];
  return `${lines.filter(Boolean).join("\n")}\n`;
}

type Flags = Omit<PurgeOptions, "olderThanMs"> & { olderThan: number; json?: boolean };

export function registerPurge(program: Command): void {
  program
    .command("purge")
    .description("remove finished runs from Redis by age, to make room")
    .requiredOption("--older-than <age>", "in days, or with a unit: 2w, 30d, 12h, 15m, 10s", parseAge)
    .option("--dry-run", "say what would be removed, and remove nothing")
    .option("--archive", "remove them from the PostgreSQL archive too")
    .option("--unarchived", "also remove runs that wait for the archive, which loses them")
    .option("--json", "print the counts as JSON")
    .action(({ olderThan, json, ...options }: Flags) =>
      withStore(async (store) => {
        const report = await purgeRuns(store, { ...options, olderThanMs: olderThan });
        await (json ? printJson(report) : print(describe(report, options.archive)));
      }),
    );
}
