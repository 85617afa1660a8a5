import { isoMonth } from "../../input/months.ts";
import { resolveDates } from "../cells/dates.ts";
import type { Reading } from "../reading.ts";
import { Sheet } from "../sheet.ts";
import { quote } from "../words.ts";
import { type JsonSeries, jsonContent, scalar } from "./json.ts";

function addRow(sheet: Sheet, cells: unknown[], position: number): void {
  for (const cell of cells) {
    if (typeof cell === "number") sheet.addNumber(String(cell));
    else sheet.addText(scalar(cell));
  }
  sheet.endRow(position);
}

function datesOf({ name, values, dates }: JsonSeries, reading: Reading): unknown[] {
  if (Array.isArray(dates)) return dates;
  const cite = (text: string): string => `${quote(text)} (the first month of ${quote(name)})`;
  const [{ month }] = resolveDates([scalar(dates.first)], cite, reading).values();
  return values.map((_, at) => isoMonth(month + at));
}

/** JSON as a sheet. Series that are spelled out become rows of name, date and value, without a header. */
export function jsonSheet(text: string, file: string | undefined, reading: Reading): Sheet {
  const content = jsonContent(text);
  const sheet = new Sheet({ file, layout: content.layout, unit: "rows" in content ? "row" : "item" });
  if ("rows" in content) {
    for (const [at, cells] of content.rows.entries()) addRow(sheet, cells, content.firstPosition + at);
  } else {
    for (const series of content.series) {
      for (const [at, date] of datesOf(series, reading).entries())
        addRow(sheet, [series.name, date, series.values[at]], at + 1);
    }
  }
  return sheet.finish();
}
