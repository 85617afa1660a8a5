import { stringify } from "csv-stringify/sync";

/** A spreadsheet would run text that begins like a formula. Numbers, negative ones too, are left as they are. */
const asText = (value: string): string => (/^[=+\-@\t\r＝＋－＠]/.test(value) ? `'${value}` : value);

/** Lines of CSV that are safe to open in a spreadsheet. Rows are arrays, or objects with the keys in `columns`. */
export function csvText(rows: unknown[], columns?: string[]): string {
  return stringify(rows, { columns, quoted_match: /[\r\n]/, cast: { string: asText } });
}
