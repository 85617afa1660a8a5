import { LRUCache } from "lru-cache";
import { z } from "zod";
import type { Dataset } from "../../datasets/dataset.ts";
import { listSome, quote } from "../../input/wording.ts";
import { describeSeries, type SeriesDescription } from "../../projection/inference/index.ts";
import { deleteDataset, listDatasetVersions, loadDataset, pinDataset } from "../../queue/datasets.ts";
import { nameSchema } from "../../queue/ids.ts";
import { listProjections, type ProjectionStatus } from "../../queue/projections/status.ts";
import type { Store } from "../../queue/store.ts";
import { renderDatasetPage } from "../../views/dataset.ts";
import { confirmDeletion, definePage, pageNumber } from "./page.ts";
import { project } from "./project.ts";
import { upload } from "./upload.ts";

interface DescribedDataset {
  series: Dataset;
  descriptions: Map<string, SeriesDescription>;
}

/** By digest. A search asks again at each key press, and a large dataset takes a while to parse. */
const cache = new LRUCache<string, DescribedDataset>({
  max: 2,
  ttl: 300_000,
  ttlAutopurge: true,
  updateAgeOnGet: true,
});

export async function readDescribedDataset(store: Store, name: string): Promise<DescribedDataset> {
  const cached = cache.get((await pinDataset(store, name))?.digest ?? "");
  if (cached) return cached;
  const { pin, dataset: series } = await loadDataset(store, name);
  const described = { series, descriptions: describeSeries(series) };
  cache.set(pin.digest, described);
  return described;
}

async function projectionsOf(store: Store, dataset: string): Promise<ProjectionStatus[]> {
  return (await listProjections(store)).filter((projection) => projection.dataset === dataset);
}

export const datasetPage = definePage({
  url: "/pages/dataset",
  query: z.object({ name: nameSchema, q: z.string().trim().default(""), page: pageNumber }),
  async render({ store, query: { name, q, page } }, feedback) {
    const [[version], described, projections] = await Promise.all([
      listDatasetVersions(store, name),
      readDescribedDataset(store, name),
      projectionsOf(store, name),
    ]);
    return renderDatasetPage({ version, ...described, projections, search: q, pageNumber: page }, feedback);
  },
  actions: {
    upload,
    project,
    async delete({ store, query: { name } }, form) {
      if (form.text("confirmed")) {
        await deleteDataset(store, name);
        return { goTo: "/", done: "deleted" };
      }
      const users = (await projectionsOf(store, name)).map((projection) => quote(projection.name));
      const effect = users.length > 0 ? ` Its projections stay, but cannot run again: ${listSome(users)}.` : "";
      return confirmDeletion("Delete the dataset?", `${quote(name)} will be deleted with all its versions.${effect}`);
    },
  },
});
