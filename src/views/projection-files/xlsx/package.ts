import { strToU8, Zip, ZipDeflate } from "fflate";
import type { Sheet } from "./sheet.ts";
import { Styles } from "./styles.ts";
import { columnName, DECLARATION, escaped, SPREADSHEET_NAMESPACE } from "./xml.ts";

const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const CHUNK_LENGTH = 1 << 18;

/**
 * An .xlsx file (ECMA-376, part 1) in chunks. It is written here, a row at a time, because the spreadsheet libraries
 * keep an object for every cell until the end, and 5,000 series have 600,000 months.
 */
export function* xlsxFile(sheets: readonly Sheet[]): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  for (const [path, pieces] of parts(sheets)) {
    const entry = new ZipDeflate(path, { level: 2 });
    zip.add(entry);
    let pending = "";
    for (const piece of pieces) {
      pending += piece;
      if (pending.length < CHUNK_LENGTH) continue;
      entry.push(strToU8(pending));
      pending = "";
      yield* ready.splice(0);
    }
    entry.push(strToU8(pending), true);
  }
  zip.end();
  yield* ready;
}

function* parts(sheets: readonly Sheet[]): Generator<[path: string, pieces: Iterable<string>]> {
  const paths = sheets.map((_, at) => `worksheets/sheet${at + 1}.xml`);
  const related = [...paths.map((path) => ["worksheet", path]), ["styles", "styles.xml"]];
  const overrides = [["sheet.main", "workbook.xml"], ...related].map(
    ([type, path]) => `<Override PartName="/xl/${path}" ContentType="${CONTENT_TYPE}.${type}+xml"/>`,
  );
  yield [
    "[Content_Types].xml",
    [
      `${DECLARATION}<Types xmlns="${PACKAGE}/content-types">`,
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
      `<Default Extension="xml" ContentType="application/xml"/>${overrides.join("")}</Types>`,
    ],
  ];
  yield ["_rels/.rels", [relationshipsXml([["officeDocument", "xl/workbook.xml"]])]];
  yield ["xl/workbook.xml", [workbookXml(sheets)]];
  yield ["xl/_rels/workbook.xml.rels", [relationshipsXml(related)]];
  const styles = new Styles();
  for (const [at, sheet] of sheets.entries()) yield [`xl/${paths[at]}`, sheet.xml(styles, at === 0)];
  // Last, when the sheets have named all the styles that they use.
  yield ["xl/styles.xml", [styles.xml()]];
}

function relationshipsXml(related: string[][]): string {
  const items = related.map(
    ([type, path], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONSHIPS}/${type}" Target="${path}"/>`,
  );
  return `${DECLARATION}<Relationships xmlns="${PACKAGE}/relationships">${items.join("")}</Relationships>`;
}

function workbookXml(sheets: readonly Sheet[]): string {
  const list = sheets.map(({ name }, at) => `<sheet name="${escaped(name)}" sheetId="${at + 1}" r:id="rId${at + 1}"/>`);
  const names = sheets.map(({ name, range, printArea, headingRow, frozenColumns }, at) => {
    const sheet = `'${escaped(name)}'!`;
    const columns = frozenColumns > 0 ? `${sheet}$A:$${columnName(frozenColumns - 1)},` : "";
    return (
      `<definedName name="_xlnm._FilterDatabase" localSheetId="${at}" hidden="1">${sheet}${range}</definedName>` +
      (printArea
        ? `<definedName name="_xlnm.Print_Area" localSheetId="${at}">${sheet}${printArea}</definedName>`
        : "") +
      `<definedName name="_xlnm.Print_Titles" localSheetId="${at}">${columns}${sheet}$${headingRow}:$${headingRow}</definedName>`
    );
  });
  return (
    `${DECLARATION}<workbook xmlns="${SPREADSHEET_NAMESPACE}" xmlns:r="${RELATIONSHIPS}">` +
    `<bookViews><workbookView activeTab="0"/></bookViews><sheets>${list.join("")}</sheets>` +
    `<definedNames>${names.join("")}</definedNames></workbook>`
  );
}
