import { z } from "zod";
import type { Dataset } from "../datasets/dataset.ts";
import { requireCapacity } from "./capacity.ts";
import { StoreError } from "./errors.ts";
import { assertReadable, FORMAT_VERSION, isoTime } from "./format.ts";
import { digestOf } from "./ids.ts";
import type { DatasetPin } from "./jobs/job-data.ts";
import { defineScript } from "./script.ts";
import type { Store } from "./store.ts";

const MAX_DATASETS = 1_000;

export const datasetInfoSchema = z.object({
  name: z.string(),
  version: z.number(),
  uploaded_at: z.string(),
  series_count: z.number(),
});
export type DatasetInfo = z.infer<typeof datasetInfoSchema>;

export const datasetDetailSchema = datasetInfoSchema.extend({
  series: z.array(z.object({ name: z.string(), first_month: z.number(), last_month: z.number(), missing: z.number() })),
});
export type DatasetDetail = z.infer<typeof datasetDetailSchema>;

/** A dataset is a list of these, newest first. */
interface Version {
  format: number;
  version: number;
  digest: string;
  uploadedAt: number;
  seriesCount: number;
}

/** A replaced or deleted version stays for the job retention, since waiting jobs may be pinned to it. */
const RETIRE_LUA = `
local name, retentionMs = ARGV[1], tonumber(ARGV[2])
local versions = prefix .. "dataset:" .. name
local function seriesKey(digest) return prefix .. "dataset-series:" .. digest .. ":" .. name end
local newestJson = call("LINDEX", versions, 0)
local newest = newestJson and cjson.decode(newestJson)
local function retireNewest()
  if newest then call("PEXPIRE", seriesKey(newest.digest), retentionMs) end
end
`;

const save = defineScript<string | null>(
  "save-dataset",
  `${RETIRE_LUA}
  local digest = ARGV[3]
  if newest and newest.digest == digest then return newestJson end
  if not newest and call("SCARD", prefix .. "datasets") >= ${MAX_DATASETS} then return false end
  call("SET", seriesKey(digest), ARGV[5])
  retireNewest()
  local saved = cjson.encode({ format = ${FORMAT_VERSION}, version = newest and newest.version + 1 or 1,
    digest = digest, uploadedAt = now, seriesCount = tonumber(ARGV[4]) })
  call("LPUSH", versions, saved)
  call("LTRIM", versions, 0, 99)
  call("SADD", prefix .. "datasets", name)
  return saved`,
);

const remove = defineScript<number>(
  "delete-dataset",
  `${RETIRE_LUA}
  call("SREM", prefix .. "datasets", name)
  retireNewest()
  return call("DEL", versions)`,
);

function parseVersion(name: string, json: string): Version {
  const version: Version = JSON.parse(json);
  assertReadable(version.format, `Dataset ${name}`);
  return version;
}

function infoOf(name: string, { version, uploadedAt, seriesCount }: Version): DatasetInfo {
  return { name, version, uploaded_at: isoTime(uploadedAt), series_count: seriesCount };
}

function seriesOf(dataset: Dataset): DatasetDetail["series"] {
  return Array.from(dataset, ([name, { firstMonth, values }]) => ({
    name,
    first_month: firstMonth,
    last_month: firstMonth + values.length - 1,
    missing: values.filter((value) => value === null).length,
  }));
}

function unknownDataset(name: string): StoreError {
  return new StoreError("not_found", `There is no dataset ${JSON.stringify(name)}. Upload it first.`);
}

/** The same series again make no new version. */
export async function saveDataset(store: Store, name: string, dataset: Dataset): Promise<DatasetDetail> {
  const json = JSON.stringify([...dataset]);
  await requireCapacity(store, { bytes: json.length, jobs: 0 });
  const saved = await save(store, name, store.jobRetentionMs, digestOf(json), dataset.size, json);
  if (!saved) throw new StoreError("conflict", `There are ${MAX_DATASETS} datasets, the most allowed. Delete one.`);
  return { ...infoOf(name, parseVersion(name, saved)), series: seriesOf(dataset) };
}

export async function deleteDataset(store: Store, name: string): Promise<void> {
  if ((await remove(store, name, store.jobRetentionMs)) === 0) throw unknownDataset(name);
}

async function readVersions(store: Store, name: string, most: number): Promise<Version[]> {
  return (await store.redis.lrange(store.keys.dataset(name), 0, most - 1)).map((json) => parseVersion(name, json));
}

export async function listDatasets(store: Store): Promise<DatasetInfo[]> {
  const names = (await store.redis.smembers(store.keys.datasets)).sort();
  const newest = await Promise.all(names.map((name) => readVersions(store, name, 1)));
  return newest.flatMap((versions, at) => versions.map((version) => infoOf(names[at], version)));
}

/** The version that was newest at `time`, or the newest if there was none then or no time is given. */
export async function pinDataset(store: Store, name: string, time?: number): Promise<DatasetPin | undefined> {
  const versions = await readVersions(store, name, time === undefined ? 1 : 100);
  const chosen = versions.find(({ uploadedAt }) => uploadedAt <= (time ?? Infinity)) ?? versions.at(0);
  return chosen && { name, version: chosen.version, digest: chosen.digest };
}

export type DatasetPinner = (name: string) => Promise<DatasetPin | undefined>;

/** Pins each name once, so that a whole batch sees one version. */
export function createPinner(store: Store): DatasetPinner {
  const pins = new Map<string, Promise<DatasetPin | undefined>>();
  return (name) => {
    const pin = pins.get(name) ?? pinDataset(store, name);
    pins.set(name, pin);
    return pin;
  };
}

/** The series as JSON: `new Map(JSON.parse(...))` makes a `Dataset` of it. */
export function readDatasetBytes(store: Store, { name, digest }: DatasetPin): Promise<Buffer | null> {
  return store.redis.getBuffer(store.keys.datasetSeries(`${digest}:${name}`));
}

export async function loadDataset(
  store: Store,
  name: string,
): Promise<{ pin: DatasetPin; detail: DatasetDetail; dataset: Dataset }> {
  const [newest] = await readVersions(store, name, 1);
  if (!newest) throw unknownDataset(name);
  const pin = { name, version: newest.version, digest: newest.digest };
  const bytes = await readDatasetBytes(store, pin);
  if (!bytes) throw unknownDataset(name);
  const dataset: Dataset = new Map(JSON.parse(bytes.toString()));
  return { pin, dataset, detail: { ...infoOf(name, newest), series: seriesOf(dataset) } };
}
