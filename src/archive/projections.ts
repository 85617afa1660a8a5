import { type PackedOutput, SERIES_PER_PAGE, unpackText } from "../queue/projections/packing.ts";
import type { ProjectionRun } from "../queue/projections/records.ts";
import type { ArchiveProgress } from "../queue/runs/archive.ts";
import type { Database } from "./database.ts";
import { sql } from "./sql.ts";
import { storableJson } from "./text.ts";
import { type ProgressRow, toProgress } from "./write-runs.ts";

/** One transaction, so that SQL never sees a table whose parts do not add up. */
export function writeProjection(
  database: Database,
  run: ProjectionRun,
  { overview, pages }: PackedOutput,
): Promise<ArchiveProgress> {
  return database.write(async (query) => {
    await query(sql("remove-older-projection"), [run.run_id, run.adjustments_version]);
    const texts = [JSON.stringify(run), unpackText(overview)].map(storableJson);
    if ((await query(sql("write-projection-run"), texts)).rowCount) {
      for (const [at, page] of pages.entries()) {
        const series = storableJson(unpackText(page));
        await query(sql("write-projection-series"), [run.run_id, at * SERIES_PER_PAGE, series]);
      }
    }
    // This comes last, since its lock holds up the archiving of jobs until the commit.
    return toProgress((await query<ProgressRow>(sql("count-write"))).rows[0]);
  });
}

export async function removeProjectionsBefore(database: Database, time: Date): Promise<void> {
  while (await database.write(async (query) => (await query(sql("remove-old-projections"), [time])).rowCount));
}
