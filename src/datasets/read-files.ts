import { maxBy } from "./collections.ts";
import { NoSeriesError, unreadable, withSource } from "./errors.ts";
import { openSheets } from "./files/open.ts";
import type { UnpackedFile } from "./files/unpack.ts";
import { Ledger } from "./ledger.ts";
import type { Reading } from "./reading.ts";
import type { Segment } from "./segment.ts";
import { readSheet } from "./tables/read-sheet.ts";
import { quote } from "./words.ts";

const NO_SERIES = "in sheets or files without monthly series";

/** That the data is quarterly says more than that a sheet of notes has no dates. */
function mostTelling(failures: NoSeriesError[]): Error {
  const score = ({ frequency, code }: NoSeriesError): number =>
    Number(frequency === "quarterly") + Number(frequency !== undefined) + Number(code !== "unreadable");
  return maxBy(failures, score) ?? unreadable("The workbook has no sheets.");
}

/**
 * The segments of every table in the files, with a ledger for each sheet. A sheet or a file in an archive may be
 * without monthly series, and gets a note. A file that the user named must have some.
 */
export function readFiles(files: UnpackedFile[], reading: Reading): { segments: Segment[]; ledgers: Ledger[] } {
  const ledgers: Ledger[] = [];
  const failures: NoSeriesError[] = [];

  function attempt<Item>(source: string, read: () => Item[], passOver: () => void): Item[] {
    try {
      return withSource(source, read);
    } catch (error) {
      if (!(error instanceof NoSeriesError)) throw error;
      failures.push(error);
      passOver();
      return [];
    }
  }

  const segments = files.flatMap((file) => {
    const earlierFailures = failures.length;
    const name = files.length > 1 ? file.name : undefined;
    const source = name ? quote(name) : "";
    const sheets = attempt(
      source,
      () => openSheets(file, name, reading),
      () => reading.omit(NO_SERIES, source, 0),
    );
    const own = sheets.flatMap((sheet) => {
      const ledger = new Ledger(sheet, reading);
      ledgers.push(ledger);
      const read = (): Segment[] => readSheet(sheet, ledger, file.name.replace(/^.*[\\/]/, ""), reading);
      return attempt(sheet.source, read, () => sheet.rowCount > 0 && ledger.leaveOutRest(NO_SERIES, sheet.source));
    });
    if (own.length === 0 && !file.isInArchive) throw mostTelling(failures.slice(earlierFailures));
    return own;
  });
  if (segments.length === 0) throw mostTelling(failures);
  return { segments, ledgers };
}
