export { projectionCsv } from "./csv.ts";
export { projectionReport } from "./report.ts";
export { publishedTable, type TableArea, type TableRow } from "./table.ts";
export { projectionWorkbook } from "./workbook.ts";
