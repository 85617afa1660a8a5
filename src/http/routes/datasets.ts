import { z } from "zod";
import { AmbiguousFileError } from "../../datasets/errors.ts";
import {
  datasetDetailSchema,
  datasetInfoSchema,
  datasetVersionSchema,
  deleteDataset,
  listDatasets,
  listDatasetVersions,
  loadDataset,
} from "../../queue/datasets.ts";
import { validate } from "../../queue/validate.ts";
import { readUpload, uploadDataset, uploadOptionsSchema } from "../dataset-upload.ts";
import { defineRoute, nameParams } from "../route.ts";

export const datasetRoutes = [
  defineRoute({
    method: "PUT",
    url: "/datasets/:name",
    summary: "Upload a dataset, a new version of it, or months to merge into it",
    params: nameParams,
    query: uploadOptionsSchema,
    body: {
      description:
        "CSV, Excel, JSON, ZIP or gzip under any content type, or a multipart form with several files. " +
        "The refusal of an ambiguous file has a `question` with its `text`, `option` and `choices`",
      schema: z.string(),
    },
    response: datasetDetailSchema,
    async handler({ store, params, query, request, reply }) {
      const { files, fields } = await readUpload(request);
      try {
        return await uploadDataset(store, params.name, files, { ...validate(uploadOptionsSchema, fields), ...query });
      } catch (error) {
        if (!(error instanceof AmbiguousFileError)) throw error;
        reply.code(400);
        return { error: error.message, error_code: error.code, question: error.question };
      }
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
    summary: "A dataset's newest version and its series' names, titles and months",
    params: nameParams,
    response: datasetDetailSchema,
    handler: async ({ store, params }) => (await loadDataset(store, params.name)).detail,
  }),
  defineRoute({
    method: "GET",
    url: "/datasets/:name/versions",
    summary: "A dataset's latest versions, each with its layout and notes",
    params: nameParams,
    response: z.object({ versions: z.array(datasetVersionSchema) }),
    handler: async ({ store, params }) => ({ versions: await listDatasetVersions(store, params.name) }),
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
