import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { DATASET_LIMITS } from "../datasets/limits.ts";
import { datasetOptionsSchema } from "../datasets/options.ts";
import type { NamedFile } from "../datasets/read.ts";
import { RequestError } from "../input/errors.ts";
import { type DatasetDetail, mergeIntoDataset, saveDataset } from "../queue/datasets.ts";
import type { Store } from "../queue/store.ts";
import { runInBackground } from "./background-pool.ts";
import { readUploadBody } from "./body.ts";

export const uploadOptionsSchema = datasetOptionsSchema
  .extend({
    merge: z
      .stringbool({ truthy: ["true", "1", "yes", "on", ""] })
      .optional()
      .describe("Add the months and series to those that the dataset has, instead of replacing them"),
  })
  .strict();
export type UploadOptions = z.infer<typeof uploadOptionsSchema>;

/** The files of an upload: the body itself, or those of a form, whose other fields come back unless they are empty. */
export async function readUpload(
  request: FastifyRequest,
): Promise<{ files: NamedFile[]; fields: Record<string, string> }> {
  const { bytes, formType } = await readUploadBody(request, DATASET_LIMITS.bytes);
  if (!formType) return { files: [{ name: "", bytes }], fields: {} };
  // A browser sends an empty part for an input that was left empty.
  const parts = (await runInBackground("parseForm", bytes, formType)).filter(
    (part) => part.fileName || part.bytes.length > 0,
  );
  // `curl -F 'file=<jobs.csv'` sends a file as the only field.
  const isFile = ({ fileName }: (typeof parts)[number]): boolean => fileName !== undefined || parts.length === 1;
  const files = parts.filter(isFile).map((part) => ({ name: part.fileName || part.field, bytes: part.bytes }));
  if (files.length === 0) throw new RequestError("unreadable", "The form has no file. Choose at least one.");
  const fields = parts
    .filter((part) => !isFile(part))
    .map((part) => [part.field, new TextDecoder().decode(part.bytes)]);
  return { files, fields: Object.fromEntries(fields) };
}

/** Reads files on the background thread, and stores them. An `AmbiguousFileError` has the question to ask the user. */
export async function uploadDataset(
  store: Store,
  name: string,
  files: readonly NamedFile[],
  { merge, ...options }: UploadOptions = {},
): Promise<DatasetDetail> {
  const { series, ...report } = await runInBackground("readDataset", files, options);
  return (merge ? mergeIntoDataset : saveDataset)(store, name, series, report);
}
