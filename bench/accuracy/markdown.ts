import { geometricMean, mean } from "./scores.ts";

export function markdown(header: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const lines = [header, header.map(() => "---"), ...rows];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** The geometric mean of ratios of errors, and the share of cases won. */
export function ratioCell(ratios: readonly number[]): string {
  if (ratios.length === 0) return "-";
  return `${geometricMean(ratios).toFixed(2)} (${percent(mean(ratios.map((ratio) => Number(ratio < 1))))})`;
}

/** All the items, and then those of each file if there are several. */
export function byFile<Item extends { file: string }>(
  items: readonly Item[],
): [label: string, items: readonly Item[]][] {
  const files = [...new Set(items.map(({ file }) => file))];
  const groups = files.map((name): [string, Item[]] => [name, items.filter(({ file }) => file === name)]);
  return [["All", items], ...(files.length > 1 ? groups : [])];
}
