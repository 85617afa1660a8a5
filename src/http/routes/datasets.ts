import { z } from "zod";
import { DATASET_LIMITS, datasetOptionsSchema } from "../../datasets/read.ts";
import {
  datasetDetailSchema,
  datasetInfoSchema,
  deleteDataset,
  listDatasets,
  loadDataset,
  saveDataset,
} from "../../queue/datasets.ts";
import { runInBackground } from "../background-pool.ts";
import { readBody } from "../body.ts";
import { defineRoute, nameParams } from "../route.ts";

export const datasetRoutes = [
  defineRoute({
    method: "PUT",
    url: "/datasets/:name",
    summary: "Upload a dataset, or a new version of it",
    params: nameParams,
    query: datasetOptionsSchema.strict(),
    body: { description: "CSV or JSON, under any content type", schema: z.string() },
    response: datasetDetailSchema.extend({ layout: z.string(), notes: z.array(z.string()) }),
    async handler({ store, params, query, request }) {
      const { series, layout, notes } = await runInBackground(
        "readDataset",
        await readBody(request, DATASET_LIMITS.bytes),
        query,
      );
      return { ...(await saveDataset(store, params.name, series)), layout, notes };
    },
  }),
  defineRoute({
    method: "GET",
    url: "/datasets",
    summary: "The datasets",
    response: z.object({ datasets: z.array(datasetInfoSchema) }),
    handler: async ({ store }) => ({ datasets: await listDatasets(store) }),
  }),
  defineRoute({
    method: "GET",
    url: "/datasets/:name",
    summary: "A dataset's newest version and its series' names and months",
    params: nameParams,
    response: datasetDetailSchema,
    handler: async ({ store, params }) => (await loadDataset(store, params.name)).detail,
  }),
  defineRoute({
    method: "DELETE",
    url: "/datasets/:name",
    summary: "Delete a dataset; jobs that are pinned to it still run",
    params: nameParams,
    status: 204,
    handler: ({ store, params }) => deleteDataset(store, params.name),
  }),
];
