import { messageOf } from "../queue/errors.ts";
import type { ArchiveProgress, RunArchive, RunToArchive } from "../queue/runs/archive.ts";
import type { RunEntry } from "../queue/runs/records.ts";
import { type Database, type Query, sqlStateOf } from "./database.ts";
import { sql } from "./sql.ts";
import { storableId, storableJson } from "./text.ts";

/** The classes of error that one row can cause: bad data, a broken constraint, and a limit passed. */
const ROW_FAULT = /^(22|23|54)/;

interface Identity {
  job_id: string;
  batch_id: string | null;
  history_order: string;
  first_created_at: string;
  submitted_at: Date;
}

/** pg gives a bigint as text. */
export type ProgressRow = { id: string; writes: string };
export const toProgress = ({ id, writes }: ProgressRow): ArchiveProgress => ({ id, writes: Number(writes) });

/** The result is spliced in as text, since parsing it here would only cost time. */
function toJson(jobId: string, { endedAt, firstCreatedAt, packed, texts }: RunToArchive): string {
  const fields = `"job_id":${JSON.stringify(jobId)},"history_order":${endedAt},"first_created_at":${Math.floor(firstCreatedAt)}`;
  const parts = `"entry":${texts.entry},"result":${texts.standard || texts.result}`;
  return `{${fields},"packed":"${packed.toString("base64")}",${storableJson(parts)}}`;
}

/**
 * A producer may use an old job's id for a new job. As in Redis, the newer run then has the id, and the older one gets
 * its time of submission after a colon. Gives the id under which to write `run`.
 */
async function resolveId(query: Query, run: RunToArchive, row: Identity): Promise<string> {
  const entry: RunEntry = JSON.parse(run.texts.entry);
  const isSameJob =
    Number(row.first_created_at) === Math.floor(run.firstCreatedAt) ||
    (row.batch_id !== null && row.batch_id === entry.batch_id);
  if (isSameJob) return row.job_id;
  if (Number(row.history_order) > run.endedAt) return storableId(`${run.id}:${Date.parse(entry.submitted_at)}`);
  await query(sql("rename-run"), [row.job_id, storableId(`${run.id}:${row.submitted_at.getTime()}`)]);
  return row.job_id;
}

function writeTogether(database: Database, runs: RunToArchive[]): Promise<ArchiveProgress> {
  return database.write(async (query) => {
    const [progress] = (await query<ProgressRow>(sql("count-write"))).rows;
    const ids = runs.map(({ id }) => storableId(id));
    for (const row of (await query<Identity>(sql("read-identities"), [ids])).rows) {
      const at = ids.indexOf(row.job_id);
      ids[at] = await resolveId(query, runs[at], row);
    }
    await query(sql("write-runs"), [`[${runs.map((run, at) => toJson(ids[at], run)).join(",")}]`]);
    return toProgress(progress);
  });
}

/** If the database refuses the page because of a row, the runs are written singly, so that one cannot hold up the rest. */
export async function writeRuns(database: Database, runs: RunToArchive[]): ReturnType<RunArchive["write"]> {
  try {
    return { progress: await writeTogether(database, runs), refused: new Map() };
  } catch (error) {
    if (!ROW_FAULT.test(sqlStateOf(error))) throw error;
    if (runs.length === 1) return { refused: new Map([[runs[0].id, messageOf((error as Error).cause)]]) };
  }
  let progress: ArchiveProgress | undefined;
  const refused = new Map<string, string>();
  for (const run of runs) {
    const outcome = await writeRuns(database, [run]);
    progress = outcome.progress ?? progress;
    for (const [id, reason] of outcome.refused) refused.set(id, reason);
  }
  return { progress, refused };
}
