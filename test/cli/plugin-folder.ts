import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** The text of a plug-in that repeats the last year. `first` runs at the start of each fit. */
export const plugin = (name: string, first = "", cost = "light") => `export default {
  name: ${JSON.stringify(name)}, usesPredictors: false, cost: "${cost}", monthsNeeded: () => 12,
  fit({ outcome }) {
    const year = outcome.slice(-12);
    let predict = (horizon) => Array.from({ length: horizon }, (_, h) => year[h % 12]);
    ${first};
    return { predict, summary: () => ({ form: "Naive" }) };
  },
};`;

/** A folder with these files, which lasts as long as the current test. */
export function folderOf(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), "calc-models-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
