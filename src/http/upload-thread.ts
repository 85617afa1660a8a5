import { type DatasetFile, type DatasetOptions, readDataset } from "../pipeline/datasets/read.ts";
import { RequestError, type RequestErrorCode } from "../pipeline/errors.ts";

export type UploadReply = DatasetFile | { code: RequestErrorCode; message: string };

/** A refusal is returned, since an error loses its class on the way out of a thread. */
export default function readUpload({ bytes, options }: { bytes: Uint8Array; options: DatasetOptions }): UploadReply {
  try {
    return readDataset(bytes, options);
  } catch (error) {
    if (error instanceof RequestError) return { code: error.code, message: error.message };
    throw error;
  }
}
