import type { Command } from "commander";
import { stringify } from "csv-stringify/sync";
import type { Dataset } from "../../datasets/dataset.ts";
import { isoMonth } from "../../input/months.ts";
import type { Store } from "../../queue/store.ts";
import { readDatasetFiles, withDatasetFlags } from "../dataset-file.ts";
import { print, printJson } from "../io.ts";

type Datasets = typeof import("../../queue/datasets.ts");

const FILES_HELP = "CSV, Excel, JSON, ZIP or gzip; - for standard input";

/** Prints what an action on the stored datasets gives. The Redis client loads only here, as `read` needs none. */
async function printFromStore(action: (datasets: Datasets, store: Store) => Promise<unknown>): Promise<void> {
  const [datasets, { withStore }] = await Promise.all([
    import("../../queue/datasets.ts"),
    import("../../service/redis.ts"),
  ]);
  await printJson(await withStore((store) => action(datasets, store)));
}

/** A spreadsheet must not run a name as a formula. */
function csvCells(cells: string[]): string {
  return stringify([cells], { eof: false, escape_formulas: true });
}

/** Sorted by name, so that the output of two downloads can be compared whatever the order of their rows and columns. */
async function printValues(dataset: Dataset): Promise<void> {
  await print("series,month,value\n");
  for (const [name, { firstMonth, values }] of [...dataset].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const cell = csvCells([name]);
    await print(values.map((value, at) => `${cell},${isoMonth(firstMonth + at)},${value ?? ""}\n`).join(""));
  }
}

async function printList(dataset: Dataset): Promise<void> {
  await print("series,title,first_month,last_month,missing,labels\n");
  for (const [name, { firstMonth, values, title = "", labels = {} }] of dataset) {
    const months = [firstMonth, firstMonth + values.length - 1].map(isoMonth);
    const missing = String(values.filter((value) => value === null).length);
    const described = Object.entries(labels).map(([heading, text]) => `${heading}: ${text}`);
    await print(`${csvCells([name, title, ...months, missing, described.join("; ")])}\n`);
  }
}

export function registerDatasets(program: Command): void {
  const dataset = program
    .command("dataset")
    .description("read series from files, and keep them in Redis for requests to name");
  withDatasetFlags(dataset.command("read"))
    .description("print the series that files hold, as series,month,value; needs no Redis")
    .argument("<files...>", FILES_HELP)
    .option("--list", "print a row for each series, with its title, months and labels")
    .action(async (files: string[], flags: { list?: boolean }) => {
      const { series } = await readDatasetFiles(files, flags);
      await (flags.list ? printList : printValues)(series);
    });
  withDatasetFlags(dataset.command("upload"))
    .description("upload a dataset, or a new version of it")
    .argument("<name>")
    .argument("<files...>", FILES_HELP)
    .option("--merge", "add the months and series to those that the dataset has, instead of replacing them")
    .action(async (name: string, files: string[], flags: { merge?: boolean }) => {
      const [{ nameSchema }, { validate }] = await Promise.all([
        import("../../queue/ids.ts"),
        import("../../queue/validate.ts"),
      ]);
      validate(nameSchema, name, "name");
      const { series, ...report } = await readDatasetFiles(files, flags);
      await printFromStore(async ({ mergeIntoDataset, saveDataset }, store) => {
        const { series: _, ...saved } = await (flags.merge ? mergeIntoDataset : saveDataset)(
          store,
          name,
          series,
          report,
        );
        for (const note of saved.notes.slice(report.notes.length)) console.error(note);
        return saved;
      });
    });
  dataset
    .command("list")
    .description("show the datasets")
    .action(() => printFromStore(async ({ listDatasets }, store) => ({ datasets: await listDatasets(store) })));
  dataset
    .command("show <name>")
    .description("show a dataset's series, their titles and their months")
    .action((name: string) =>
      printFromStore(async ({ loadDataset }, store) => (await loadDataset(store, name)).detail),
    );
  dataset
    .command("versions <name>")
    .description("show a dataset's versions, each with its layout and notes")
    .action((name: string) =>
      printFromStore(async ({ listDatasetVersions }, store) => ({ versions: await listDatasetVersions(store, name) })),
    );
  dataset
    .command("delete <name>")
    .description("delete a dataset; jobs that are pinned to it still run")
    .action((name: string) =>
      printFromStore(({ deleteDataset }, store) => deleteDataset(store, name).then(() => ({ deleted: name }))),
    );
}
