import { expect } from "vitest";
import { lines } from "./requests.ts";
import { eventually } from "./service.ts";

/** A retention in days that has always passed by the time a test looks: 0.9 seconds. */
export const A_MOMENT = "0.00001";

/** Submits a batch, waits for it, and gives its id and its jobs' ids. */
export async function runBatch(api, requests: object[], query = "?deliver=batch") {
  const { batch_id, jobs } = (await api.post(`/jobs${query}`, lines(requests))).body;
  await api.finishedBatch(batch_id);
  return { batch: batch_id, jobs: jobs.map((job) => job.job_id) };
}

/** Waits until every run is packed, and archived if there is an archive. */
export const whenStored = ({ client }) =>
  eventually(async () => expect(await client.exists("{calc}:unpacked-runs", "{calc}:unarchived-runs")).toBe(0));

export const countKeys = async ({ client }, kind: string) => (await client.keys(`{calc}:${kind}:*`)).length;

export const whenGone = (site, kind: string) => eventually(async () => expect(await countKeys(site, kind)).toBe(0));

/** The status and text of each path, to compare before and after. */
export const answersTo = (api, paths: string[]) =>
  Promise.all(paths.map((path) => api.get(path).then(({ status, text }) => ({ path, status, text }))));
