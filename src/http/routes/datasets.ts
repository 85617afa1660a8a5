import { Piscina } from "piscina";
import { z } from "zod";
import {
  DATASET_LIMITS,
  type DatasetFile,
  type DatasetOptions,
  datasetOptionsSchema,
} from "../../pipeline/datasets/read.ts";
import { RequestError } from "../../pipeline/errors.ts";
import {
  datasetDetailSchema,
  datasetInfoSchema,
  deleteDataset,
  listDatasets,
  loadDataset,
  saveDataset,
} from "../../queue/datasets.ts";
import { readBody } from "../body.ts";
import { defineRoute, nameParams } from "../route.ts";
import type { UploadReply } from "../upload-thread.ts";

let reader: Piscina | undefined;

/** A large file takes seconds, which on the main thread would hold up requests and the renewal of locks. */
async function readInThread(bytes: Uint8Array, options: DatasetOptions): Promise<DatasetFile> {
  const filename = new URL("../upload-thread.js", import.meta.url).href;
  reader ??= new Piscina({ filename, minThreads: 0, maxThreads: 1, idleTimeout: 5_000 });
  const reply: UploadReply = await reader.run({ bytes, options });
  if ("code" in reply) throw new RequestError(reply.code, reply.message);
  return reply;
}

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
      const { series, layout, notes } = await readInThread(await readBody(request, DATASET_LIMITS.bytes), query);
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
