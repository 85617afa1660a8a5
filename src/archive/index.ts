import type { ArchivedRun, HistoryRange, RunArchive } from "../queue/runs/archive.ts";
import { Database } from "./database.ts";
import { removeProjectionsBefore, writeProjection } from "./projections.ts";
import { sql } from "./sql.ts";
import { storableId, storableText } from "./text.ts";
import { type ProgressRow, toProgress, writeRuns } from "./write-runs.ts";

/** Rows removed in one transaction, so that archiving goes on in between. */
const REMOVAL_PAGE = 2_000;
const COUNT_MS = 600_000;

type RunRow = { job_id: string; history_order: string; packed: Buffer };

const toRun = (row: RunRow): ArchivedRun => ({
  id: row.job_id,
  endedAt: Number(row.history_order),
  packed: row.packed,
});

function rangeValues({ predictorId, before, except }: HistoryRange): [number, number, string[]] {
  return [predictorId, before, except.map(storableId)];
}

async function removeBefore(database: Database, time: Date, keptBatches: string[]): Promise<number> {
  await removeProjectionsBefore(database, time);
  let total = 0;
  for (let removed = REMOVAL_PAGE; removed === REMOVAL_PAGE; total += removed) {
    removed = await database.write(async (query) => {
      await query(sql("count-write"));
      return (await query(sql("remove-old-runs"), [time, keptBatches, REMOVAL_PAGE])).rowCount ?? 0;
    });
  }
  return total;
}

/** The runs in the schema `calc` of the database at `url`. */
export function openArchive(url: string): RunArchive {
  const database = new Database(url);
  return {
    async read(ids) {
      const storable = ids.map(storableId);
      const rows = await database.read<RunRow>(sql("read-runs"), [storable]);
      const byId = new Map(rows.map((row) => [row.job_id, row.packed]));
      return storable.map((id) => byId.get(id));
    },
    async readHistory(range, limit) {
      const [predictorId, before, except] = rangeValues(range);
      const [rows, [{ total }]] = await Promise.all([
        database.read<RunRow>(sql("read-history"), [predictorId, before, except, limit]),
        database.read<{ total: string }>(sql("count-history"), [predictorId, except]),
      ]);
      return { total: Number(total), runs: rows.map(toRun) };
    },
    async readLatestSuccess(range, model, outcome) {
      const kind = [model, outcome].map((text) => text && storableText(text));
      return (await database.read<RunRow>(sql("read-latest-success"), [...rangeValues(range), ...kind])).map(toRun)[0];
    },
    write: (runs) => writeRuns(database, runs),
    writeProjection: (run, output) => writeProjection(database, run, output),
    readProgress: async () => toProgress((await database.read<ProgressRow>(sql("read-progress")))[0]),
    async removeBefore(time, { dryRun, keptBatches = [] } = {}) {
      if (!dryRun) return removeBefore(database, new Date(time), keptBatches);
      const [{ runs }] = await database.read<{ runs: string }>(
        sql("count-old-runs"),
        [new Date(time), keptBatches],
        COUNT_MS,
      );
      return Number(runs);
    },
    close: () => database.close(),
  };
}
