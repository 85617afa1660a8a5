import type { Reading } from "../reading.ts";
import type { Table } from "../table.ts";
import { datedHeadings, yearsAboveMonths } from "./dated-headings.ts";
import { monthsDown } from "./months-down.ts";
import { quarterRows } from "./quarters.ts";
import { decimalYears, indexNameRow, unheadedRowNames, yearsWrittenOnce } from "./row-labels.ts";

/** Each gives the table in a plainer form, or nothing if the table is not of its kind. */
const RESHAPERS: ((table: Table, reading: Reading) => Table | undefined)[] = [
  unheadedRowNames,
  indexNameRow,
  quarterRows,
  monthsDown,
  yearsAboveMonths,
  datedHeadings,
  yearsWrittenOnce,
  decimalYears,
];

/** Brings the layouts of particular programs and agencies to those that `findHeader` knows. Rows keep their positions. */
export function reshape(table: Table, reading: Reading): Table {
  return RESHAPERS.reduce((current, reshaper) => reshaper(current, reading) ?? current, table);
}
