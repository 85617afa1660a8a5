import type { PackedOutput } from "../projections/packing.ts";
import type { ProjectionRun } from "../projections/records.ts";
import type { RunTexts } from "./packing/index.ts";

/** A run's place in its predictor_id's history. `endedAt` is in microseconds by Redis's clock, and is the cursor. */
export interface HistoryPlace {
  id: string;
  endedAt: number;
}

export interface ArchivedRun extends HistoryPlace {
  packed: Buffer;
}

export interface RunToArchive extends ArchivedRun {
  /** When the job was first submitted. A retry keeps it, and another job under the same id has its own. */
  firstCreatedAt: number;
  texts: RunTexts;
}

/** The runs of a predictor_id that ended before `before`, but for those named in `except`. */
export interface HistoryRange {
  predictorId: number;
  before: number;
  except: string[];
}

/** Tells whether a database is still the one that was written to: a new one has another id, a restored one fewer writes. */
export interface ArchiveProgress {
  id: string;
  writes: number;
}

/** What this folder needs of src/archive/. A call throws a StoreError `unavailable` while the database is away. */
export interface RunArchive {
  /** The packed runs, in the order of `ids`. */
  read(ids: string[]): Promise<(Buffer | undefined)[]>;
  /** Newest first. `total` also counts the runs from `before` on. */
  readHistory(range: HistoryRange, limit: number): Promise<{ total: number; runs: ArchivedRun[] }>;
  readLatestSuccess(
    range: HistoryRange,
    model: string | null,
    outcome: string | null,
  ): Promise<ArchivedRun | undefined>;
  /** Safe to repeat. `refused` gives the reason for each run that the database will not take; the others are written. */
  write(runs: RunToArchive[]): Promise<{ progress?: ArchiveProgress; refused: Map<string, string> }>;
  /** Safe to repeat. Figures with a later version of the adjustments replace the run's rows. */
  writeProjection(run: ProjectionRun, output: PackedOutput): Promise<ArchiveProgress>;
  readProgress(): Promise<ArchiveProgress>;
  /** Removes, or with `dryRun` only counts, the runs that finished before `time`. */
  removeBefore(time: number, options?: { dryRun?: boolean; keptBatches?: string[] }): Promise<number>;
  close(): void;
}
