import { NoSeriesError, unreadable } from "../errors.ts";
import { checkLimit } from "../limits.ts";
import type { Reading } from "../reading.ts";
import type { Sheet } from "../sheet.ts";
import { delimitedSheet } from "./delimited.ts";
import { isJson } from "./json.ts";
import { jsonSheet } from "./json-sheet.ts";
import { decodeText } from "./text.ts";
import type { UnpackedFile } from "./unpack.ts";
import { workbookSheets } from "./workbook.ts";

function textSheet(bytes: Buffer, file: string | undefined, reading: Reading): Sheet {
  const text = decodeText(bytes, reading);
  if (/^\s*(\/\/|\/\*|#|```).*\r?\n\s*[[{]\s*[{"]/.test(text)) {
    throw unreadable("The first line is a comment or a code fence, which JSON does not allow. Remove it.");
  }
  if (!isJson(text)) return delimitedSheet(text, file, reading);
  checkLimit(bytes.length, "documentBytes", "bytes in one JSON file");
  return jsonSheet(text, file, reading);
}

/** A file's cells, whatever its format. `file` is what messages call it, where there are several. */
export function openSheets({ bytes, kind }: UnpackedFile, file: string | undefined, reading: Reading): Sheet[] {
  if (kind === "other") throw new NoSeriesError("unreadable", "The archive holds no table in CSV, Excel or JSON.");
  const sheets = kind === "workbook" ? workbookSheets(bytes, file) : [textSheet(bytes, file, reading)];
  for (const sheet of sheets) reading.count("cells", sheet.cellCount);
  return sheets;
}
