import { gunzipSync } from "node:zlib";
import { asBuffer } from "../../input/text.ts";
import { unreadable, withSource } from "../errors.ts";
import { checkLimit, DATASET_LIMITS } from "../limits.ts";
import type { Reading } from "../reading.ts";
import { quote } from "../words.ts";
import { isZip, type ZipEntry, zipEntries } from "./zip.ts";

export interface NamedFile {
  /** For messages. It also tells apart files whose series have the same names, and may give a table its year. */
  name: string;
  bytes: Uint8Array;
}

export interface UnpackedFile {
  name: string;
  bytes: Buffer;
  kind: "workbook" | "text" | "other";
  /** An archive may hold other things beside the data, such as a README. */
  isInArchive: boolean;
}

/** What macOS, Windows and Excel leave in a folder. */
const SYSTEM_FILE = /(^|\/)(__MACOSX\/|\.|~\$|Thumbs\.db$|desktop\.ini$)(?![./])/;
const DOCUMENT = /\.(pdf|docx?|pptx?|rtf|md|html?|xml|png|jpe?g|gif)$/i;
const UNPACKED = "bytes once it is unpacked";

function gunzip(bytes: Buffer, reading: Reading): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: DATASET_LIMITS.bytes - reading.total("bytes") + 1 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") checkLimit(Infinity, "bytes", UNPACKED);
    throw unreadable("The gzip file is damaged or cut off. Download it again.");
  }
}

function totalSize(entries: ZipEntry[]): number {
  return entries.reduce((sum, { size }) => sum + size, 0);
}

function unpackFile(
  name: string,
  bytes: Buffer,
  depth: number,
  isInArchive: boolean,
  reading: Reading,
): UnpackedFile[] {
  checkLimit(depth, "archiveDepth", "archives inside one another");
  const signature = bytes.toString("hex", 0, 4);
  if (signature.startsWith("1f8b")) {
    return unpackFile(name.replace(/\.gz$/i, ""), gunzip(bytes, reading), depth + 1, isInArchive, reading);
  }
  const entries = isZip(bytes) ? zipEntries(bytes) : undefined;
  const isWorkbook = signature === "d0cf11e0" || entries?.some((entry) => /^xl\/workbook\./.test(entry.name));
  if (!entries || isWorkbook) {
    const size = entries ? totalSize(entries) : bytes.length;
    if (isWorkbook) checkLimit(size, "documentBytes", "bytes in one workbook once it is unpacked");
    reading.count("files", 1);
    reading.count("bytes", size, UNPACKED);
    // A workbook's parts are checked here against their sizes and checksums, since its parser trusts them.
    for (const entry of entries ?? []) entry.unpack();
    return [{ name, bytes, kind: isWorkbook ? "workbook" : "text", isInArchive }];
  }
  if (entries.some((entry) => entry.name === "mimetype" || entry.name === "[Content_Types].xml")) {
    throw unreadable("The file is an office document, but not an Excel workbook. Save its table as .xlsx or CSV.");
  }
  const wanted = entries.filter((entry) => !SYSTEM_FILE.test(entry.name));
  if (wanted.length === 0) throw unreadable("The archive is empty.");
  reading.count("files", 1);
  checkLimit(reading.total("bytes") + totalSize(wanted), "bytes", UNPACKED);
  return wanted
    .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }))
    .flatMap((entry): UnpackedFile[] => {
      if (DOCUMENT.test(entry.name) || entry.size === 0) {
        reading.count("files", 1);
        return [{ name: entry.name, bytes: Buffer.alloc(0), kind: "other", isInArchive: true }];
      }
      return withSource(quote(entry.name), () => unpackFile(entry.name, entry.unpack(), depth + 1, true, reading));
    });
}

/** The files, out of any ZIP archives and gzip around them. An archive's files come in the order of their names. */
export function unpack(files: readonly NamedFile[], reading: Reading): UnpackedFile[] {
  checkLimit(
    files.reduce((sum, { bytes }) => sum + bytes.byteLength, 0),
    "bytes",
  );
  return files.flatMap(({ name, bytes }) =>
    withSource(files.length > 1 ? quote(name) : "", () => unpackFile(name, asBuffer(bytes), 0, false, reading)),
  );
}
