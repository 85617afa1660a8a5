import type { Style, Styles } from "./styles.ts";
import { cellText, columnName, DECLARATION, SPREADSHEET_NAMESPACE } from "./xml.ts";

export type Cell = string | number | null | undefined;

export interface Column<Row> {
  heading: string;
  cell: (row: Row) => Cell;
  /** A column with a number format is set right. */
  format?: string;
  /** Text wraps beyond this many characters. */
  widest?: number;
  /** Indented by the row's level. */
  indented?: boolean;
  muted?: boolean;
}

export interface RowLook {
  /** Rows can be folded under the nearest row above with a lower level. */
  level?: number;
  bold?: boolean;
  shaded?: boolean;
}

export interface Table<Row> {
  name: string;
  /** Lines above the headings: a title, and then remarks. */
  captions?: string[];
  columns: Column<Row>[];
  rows: readonly Row[];
  look?: (row: Row) => RowLook;
  /** Stands in place of the rows if there are none. */
  whenEmpty?: string;
  /** Columns that stay in view, and are printed on every page. */
  frozenColumns?: number;
  /** Too wide to shrink to one page's width. */
  printsAcrossPages?: boolean;
}

/** A table whose type of row no longer matters. */
export interface Sheet {
  name: string;
  headingRow: number;
  /** The headings and the rows, as `$A$4:$M$90`. */
  range: string;
  frozenColumns: number;
  xml: (styles: Styles, isFirst: boolean) => Generator<string>;
}

const DEEPEST_OUTLINE = 7;
const DEFAULT_WIDEST = 40;
/** Characters that one step of indentation takes. */
const INDENT_WIDTH = 1.5;
const LINE_HEIGHT = 13;

export function sheet<Row>(table: Table<Row>): Sheet {
  const { name, captions = [], columns, rows, frozenColumns = 0 } = table;
  const headingRow = captions.length + 1;
  const range = `$A$${headingRow}:$${columnName(columns.length - 1)}$${headingRow + rows.length}`;
  const layout = { name, headingRow, range, frozenColumns };
  return { ...layout, xml: (styles, isFirst) => sheetXml(table, layout, styles, isFirst) };
}

function* sheetXml<Row>(
  table: Table<Row>,
  layout: Omit<Sheet, "xml">,
  styles: Styles,
  isFirst: boolean,
): Generator<string> {
  const { captions = [], columns, rows, look = (): RowLook => ({}) } = table;
  const names = columns.map((_, at) => columnName(at));
  const widths = columns.map((column) => widthOf(column, rows, look));
  const outlineOf = (row: Row): number => Math.min(look(row).level ?? 0, DEEPEST_OUTLINE);
  const deepest = rows.reduce((most, row) => Math.max(most, outlineOf(row)), 0);
  const text = (place: string, value: string, style: Style): string => {
    const id = styles.idOf({ ...style, quoted: /^[=+\-@]/.test(value) });
    return `<c r="${place}" s="${id}" t="inlineStr"><is><t xml:space="preserve">${cellText(value)}</t></is></c>`;
  };

  yield `${DECLARATION}<worksheet xmlns="${SPREADSHEET_NAMESPACE}"><sheetPr><outlinePr summaryBelow="0"/>` +
    `<pageSetUpPr fitToPage="${table.printsAcrossPages ? 0 : 1}"/></sheetPr>` +
    `<dimension ref="A1:${names.at(-1)}${layout.headingRow + Math.max(rows.length, 1)}"/>${viewXml(layout, isFirst)}` +
    `<sheetFormatPr defaultRowHeight="${LINE_HEIGHT}" outlineLevelRow="${deepest}"/>` +
    `<cols>${widths.map((width, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`).join("")}</cols><sheetData>`;
  for (const [at, caption] of captions.entries()) {
    const cell = text(`A${at + 1}`, caption, { font: at === 0 ? "title" : "muted" });
    yield `<row r="${at + 1}" ht="${at === 0 ? 22 : 16}" customHeight="1">${cell}</row>`;
  }
  const headings = columns.map(({ heading, format }, at) =>
    text(names[at] + layout.headingRow, heading, { font: "heading", fill: "heading", wrap: true, ...aligned(format) }),
  );
  const headingLines = Math.max(...columns.map(({ heading }) => heading.split("\n").length));
  yield `<row r="${layout.headingRow}" ht="${LINE_HEIGHT * headingLines + 6}" customHeight="1">${headings.join("")}</row>`;

  const stylesByLook = new Map<string, { style: Style; id: number }[]>();
  for (const [index, row] of rows.entries()) {
    const number = layout.headingRow + 1 + index;
    const rowLook = look(row);
    const key = JSON.stringify(rowLook);
    const rowStyles =
      stylesByLook.get(key) ??
      columns.map((column) => styleOf(column, rowLook)).map((style) => ({ style, id: styles.idOf(style) }));
    stylesByLook.set(key, rowStyles);
    const cells = columns.map(({ cell }, at) => {
      const value = cell(row);
      if (typeof value === "string" && value !== "") return text(names[at] + number, value, rowStyles[at].style);
      const start = `<c r="${names[at]}${number}" s="${rowStyles[at].id}"`;
      return Number.isFinite(value) ? `${start}><v>${value}</v></c>` : `${start}/>`;
    });
    yield `<row r="${number}"${outlineOf(row) ? ` outlineLevel="${outlineOf(row)}"` : ""}>${cells.join("")}</row>`;
  }
  if (rows.length === 0 && table.whenEmpty) {
    const number = layout.headingRow + 1;
    yield `<row r="${number}">${text(`A${number}`, table.whenEmpty, { font: "muted" })}</row>`;
  }
  yield `</sheetData><autoFilter ref="${layout.range.replaceAll("$", "")}"/>` +
    '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.7" header="0.3" footer="0.35"/>' +
    `<pageSetup orientation="landscape" ${table.printsAcrossPages ? 'scale="65" pageOrder="overThenDown"' : 'fitToWidth="1" fitToHeight="0"'}/>` +
    "<headerFooter><oddFooter>&amp;L&amp;A&amp;RPage &amp;P of &amp;N</oddFooter></headerFooter></worksheet>";
}

/** Numbers stand in from the right, clear of the heading's filter button and of text in the next column. */
const aligned = (format: string | undefined): Style => (format ? { align: "right", indent: 2 } : { align: "left" });

function styleOf<Row>({ format, indented, muted }: Column<Row>, { level, bold, shaded }: RowLook): Style {
  return {
    ...aligned(format),
    ...(indented && { indent: level }),
    format,
    font: muted ? "muted" : bold ? "bold" : "plain",
    fill: shaded ? "shaded" : "none",
    wrap: format === undefined,
    ruled: true,
  };
}

function viewXml({ headingRow, frozenColumns }: Omit<Sheet, "xml">, isFirst: boolean): string {
  const split = frozenColumns > 0 ? `xSplit="${frozenColumns}" ` : "";
  return (
    `<sheetViews><sheetView showGridLines="0"${isFirst ? ' tabSelected="1"' : ""} workbookViewId="0">` +
    `<pane ${split}ySplit="${headingRow}" topLeftCell="${columnName(frozenColumns)}${headingRow + 1}" ` +
    `activePane="${frozenColumns > 0 ? "bottomRight" : "bottomLeft"}" state="frozen"/></sheetView></sheetViews>`
  );
}

/** In characters. A number that does not fit would show as ####, so a column of numbers fits its longest. */
function widthOf<Row>(column: Column<Row>, rows: readonly Row[], look: (row: Row) => RowLook): number {
  const { heading, cell, format, indented, widest = DEFAULT_WIDEST } = column;
  let [longestText, largest] = [0, 0];
  for (const row of rows) {
    const value = cell(row);
    if (typeof value === "number" && Number.isFinite(value)) largest = Math.max(largest, Math.abs(value));
    if (typeof value !== "string") continue;
    longestText = Math.max(longestText, value.length + (indented ? INDENT_WIDTH * (look(row).level ?? 0) : 0));
  }
  const longestHeading = Math.max(...heading.split("\n").map((line) => line.length));
  if (format === undefined) return Math.max(Math.min(longestText + 2, widest), longestHeading + 4);
  const digits = Math.round(format.includes("%") ? 100 * largest : largest).toLocaleString("en-US").length;
  const decimals = /\.0+%?/.exec(format)?.[0].length ?? 0;
  return Math.min(Math.max(digits + decimals + 1, longestHeading), DEFAULT_WIDEST) + 4;
}
