import { heightOf, LINE_HEIGHT, linesOf, widthOf } from "./sizes.ts";
import type { Style, Styles } from "./styles.ts";
import type { Column, RowLook, Table } from "./table.ts";
import { cellText, columnName, DECLARATION, SPREADSHEET_NAMESPACE } from "./xml.ts";

/** A table whose type of row no longer matters. */
export interface Sheet {
  name: string;
  headingRow: number;
  /** The headings and the rows, as `$A$3:$L$90`. */
  range: string;
  /** Left out to print everything. */
  printArea?: string;
  frozenColumns: number;
  xml: (styles: Styles, isFirst: boolean) => Generator<string>;
}

const DEEPEST_OUTLINE = 7;
const TITLE_HEIGHT = 22;

export function sheet<Row>(table: Table<Row>): Sheet {
  const { name, captions = [], columns, rows, frozenColumns = 0, look = (): RowLook => ({}) } = table;
  const headingRow = captions.length + 1;
  const corner = (column: number): string => `$${columnName(column)}$${headingRow + Math.max(rows.length, 1)}`;
  const range = `$A$${headingRow}:${corner(columns.length - 1)}`;

  function* xml(styles: Styles, isFirst: boolean): Generator<string> {
    const widths = columns.map((column) => widthOf(column, rows, look));
    const deepest = rows.reduce((most, row) => Math.max(most, outlineOf(look(row))), 0);
    const cols = widths.map((width, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`);
    yield `${DECLARATION}<worksheet xmlns="${SPREADSHEET_NAMESPACE}">`;
    yield `<sheetPr><outlinePr summaryBelow="0"/><pageSetUpPr fitToPage="${table.printsAcrossPages ? 0 : 1}"/></sheetPr>`;
    yield `<dimension ref="A1:${corner(columns.length - 1).replaceAll("$", "")}"/>`;
    yield viewXml(headingRow, frozenColumns, isFirst);
    yield `<sheetFormatPr defaultRowHeight="${LINE_HEIGHT}" outlineLevelRow="${deepest}"/><cols>${cols.join("")}</cols>`;
    yield "<sheetData>";
    yield* headingRows(captions, columns, styles);
    yield* bodyRows({ ...table, look }, headingRow + 1, widths, styles);
    yield `</sheetData><autoFilter ref="${range.replaceAll("$", "")}"/>${printXml(table)}</worksheet>`;
  }
  const printArea = table.omitsLastInPrint ? `$A$1:${corner(columns.length - 2)}` : undefined;
  return { name, headingRow, range, printArea, frozenColumns, xml };
}

const outlineOf = ({ level = 0 }: RowLook): number => Math.min(level, DEEPEST_OUTLINE);
const tall = (height: number): string => ` ht="${height}" customHeight="1"`;

function textCell(place: string, text: string, style: Style, styles: Styles): string {
  const id = styles.idOf({ ...style, quoted: /^[=+\-@]/.test(text) });
  return `<c r="${place}" s="${id}" t="inlineStr"><is><t xml:space="preserve">${cellText(text)}</t></is></c>`;
}

/** Text after a column of numbers is set in, so that the two do not touch. */
function alignment<Row>(columns: Column<Row>[], at: number): Style {
  return columns[at].format ? { align: "right" } : { align: "left", indent: columns[at - 1]?.format ? 1 : 0 };
}

function* headingRows<Row>(captions: string[], columns: Column<Row>[], styles: Styles): Generator<string> {
  for (const [at, caption] of captions.entries()) {
    const cell = textCell(`A${at + 1}`, caption, { font: at === 0 ? "title" : "muted" }, styles);
    yield `<row r="${at + 1}"${tall(at === 0 ? TITLE_HEIGHT : LINE_HEIGHT + 2)}>${cell}</row>`;
  }
  const number = captions.length + 1;
  const cells = columns.map(({ heading }, at) =>
    textCell(
      columnName(at) + number,
      heading,
      { font: "heading", fill: "heading", wrap: true, ...alignment(columns, at) },
      styles,
    ),
  );
  // The filter buttons get a line of their own, so that they hide no heading.
  const lines = Math.max(...columns.map(({ heading }) => heading.split("\n").length)) + 1;
  yield `<row r="${number}"${tall(heightOf(lines))}>${cells.join("")}</row>`;
}

function* bodyRows<Row>(
  table: Table<Row> & Required<Pick<Table<Row>, "look">>,
  firstRow: number,
  widths: number[],
  styles: Styles,
): Generator<string> {
  const { columns, rows, look, whenEmpty } = table;
  if (rows.length === 0 && whenEmpty) {
    yield `<row r="${firstRow}">${textCell(`A${firstRow}`, whenEmpty, { font: "muted" }, styles)}</row>`;
  }
  const names = columns.map((_, at) => columnName(at));
  const stylesByLook = new Map<string, { style: Style; id: number }[]>();
  for (const [index, row] of rows.entries()) {
    const number = firstRow + index;
    const rowLook = look(row);
    const key = JSON.stringify(rowLook);
    const rowStyles =
      stylesByLook.get(key) ??
      columns.map((_, at) => bodyStyle(columns, at, rowLook)).map((style) => ({ style, id: styles.idOf(style) }));
    stylesByLook.set(key, rowStyles);
    let lines = 1;
    const cells = columns.map((column, at) => {
      const value = column.cell(row);
      if (typeof value === "string" && value !== "") {
        lines = Math.max(lines, linesOf(value, column, widths[at], rowLook));
        return textCell(names[at] + number, value, rowStyles[at].style, styles);
      }
      const start = `<c r="${names[at]}${number}" s="${rowStyles[at].id}"`;
      return Number.isFinite(value) ? `${start}><v>${value}</v></c>` : `${start}/>`;
    });
    yield `<row r="${number}"${tall(heightOf(lines))} outlineLevel="${outlineOf(rowLook)}">${cells.join("")}</row>`;
  }
}

function bodyStyle<Row>(columns: Column<Row>[], at: number, { level, bold, shaded }: RowLook): Style {
  const { format, indented, muted } = columns[at];
  return {
    ...alignment(columns, at),
    ...(indented && { indent: level }),
    format,
    font: muted ? "muted" : bold ? "bold" : "plain",
    fill: shaded ? "shaded" : "none",
    wrap: format === undefined,
    ruled: true,
  };
}

function viewXml(headingRow: number, frozenColumns: number, isFirst: boolean): string {
  const split = frozenColumns > 0 ? `xSplit="${frozenColumns}" ` : "";
  return (
    `<sheetViews><sheetView showGridLines="0"${isFirst ? ' tabSelected="1"' : ""} workbookViewId="0">` +
    `<pane ${split}ySplit="${headingRow}" topLeftCell="${columnName(frozenColumns)}${headingRow + 1}" ` +
    `activePane="${frozenColumns > 0 ? "bottomRight" : "bottomLeft"}" state="frozen"/></sheetView></sheetViews>`
  );
}

function printXml<Row>({ printsAcrossPages }: Table<Row>): string {
  const scale = printsAcrossPages ? 'scale="60" pageOrder="overThenDown"' : 'fitToWidth="1" fitToHeight="0"';
  return (
    '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.7" header="0.3" footer="0.35"/>' +
    `<pageSetup orientation="landscape" ${scale}/>` +
    "<headerFooter><oddFooter>&amp;L&amp;A&amp;RPage &amp;P of &amp;N</oddFooter></headerFooter>"
  );
}
