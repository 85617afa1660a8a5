import { quote } from "../../input/wording.ts";
import { pinDataset } from "../datasets.ts";
import type { Store } from "../store.ts";
import type { DatasetPin } from "./job-data.ts";

/** The dataset's newest version, if its series differ from the pinned ones. */
export async function findNewerVersion(store: Store, pin: DatasetPin): Promise<DatasetPin | undefined> {
  const newest = await pinDataset(store, pin.name);
  return newest?.digest === pin.digest ? undefined : newest;
}

/** The rest of a sentence that begins "The job is", and how to run on the newest version. */
export function describeOldPin(pin: DatasetPin, newest: DatasetPin, batchId: string | undefined): string {
  const cure = batchId
    ? `run "calc-engine batch retry ${batchId} --newest-dataset" or POST /batches/${batchId}/retry?dataset=newest`
    : "submit the request again";
  const versions = `version ${pin.version} of dataset ${quote(pin.name)}, and version ${newest.version} is the newest`;
  return `pinned to ${versions}. To use that, ${cure}.`;
}
