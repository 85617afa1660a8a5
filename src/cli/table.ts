type Cell = string | number | null | undefined;

/** A name with control characters could otherwise drive the terminal. */
export const printable = (cell: Cell): string => String(cell ?? "-").replace(/\p{Cc}/gu, "?");

/** Aligned columns under the first row's keys. */
export function formatTable(rows: Record<string, Cell>[]): string {
  const lines = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(printable))];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  return lines
    .map(
      (line) =>
        `${line
          .map((cell, column) => cell.padEnd(widths[column]))
          .join("  ")
          .trimEnd()}\n`,
    )
    .join("");
}

export function signed(value: number | null | undefined, decimals: number, unit = ""): string | null {
  return value === null || value === undefined ? null : `${value > 0 ? "+" : ""}${value.toFixed(decimals)}${unit}`;
}
