import type { Command } from "commander";
import { deleteDataset, listDatasets, loadDataset, saveDataset } from "../../queue/datasets.ts";
import { nameSchema } from "../../queue/ids.ts";
import { validate } from "../../queue/validate.ts";
import { withStore } from "../../service/redis.ts";
import { readDatasetFile, withDatasetFlags } from "../dataset-file.ts";
import { printJson } from "../io.ts";

export function registerDatasets(program: Command): void {
  const dataset = program.command("dataset").description("keep series in Redis, so that requests need only name them");
  withDatasetFlags(dataset.command("upload"))
    .description("upload a dataset, or a new version of it")
    .argument("<name>")
    .argument("<file>", "CSV or JSON; - for standard input")
    .action(async (name: string, file: string, flags: object) => {
      validate(nameSchema, name, "name");
      const series = await readDatasetFile(file, flags);
      const { series: _, ...info } = await withStore((store) => saveDataset(store, name, series));
      await printJson(info);
    });
  dataset
    .command("list")
    .description("show the datasets")
    .action(() => withStore(async (store) => printJson({ datasets: await listDatasets(store) })));
  dataset
    .command("show <name>")
    .description("show a dataset's series and their months")
    .action((name: string) => withStore(async (store) => printJson((await loadDataset(store, name)).detail)));
  dataset
    .command("delete <name>")
    .description("delete a dataset; jobs that are pinned to it still run")
    .action((name: string) =>
      withStore((store) => deleteDataset(store, name).then(() => printJson({ deleted: name }))),
    );
}
