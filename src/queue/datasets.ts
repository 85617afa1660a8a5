import { z } from "zod";
import type { Dataset } from "../datasets/dataset.ts";
import { mergeDatasets } from "../datasets/merge.ts";
import { requireCapacity } from "./capacity.ts";
import { StoreError } from "./errors.ts";
import { assertReadable, FORMAT_VERSION, isoTime } from "./format.ts";
import { digestOf } from "./ids.ts";
import type { DatasetPin } from "./jobs/job-data.ts";
import { defineScript } from "./script.ts";
import type { Store } from "./store.ts";

const MAX_DATASETS = 1_000;
const KEPT_VERSIONS = 100;
/** Each retry means that another upload got through. */
const MERGE_ATTEMPTS = 100;

export const datasetInfoSchema = z.object({
  name: z.string(),
  version: z.number(),
  uploaded_at: z.string(),
  series_count: z.number(),
});
export type DatasetInfo = z.infer<typeof datasetInfoSchema>;

export const datasetVersionSchema = datasetInfoSchema.extend({
  layout: z.string().describe("The layout that was recognised; empty where it was not recorded"),
  notes: z.array(z.string()).describe("What was assumed, left out or revised"),
});
export type DatasetVersion = z.infer<typeof datasetVersionSchema>;

/** How a version's files were read. */
type Report = Pick<DatasetVersion, "layout" | "notes">;
const NO_REPORT: Report = { layout: "", notes: [] };

export const datasetDetailSchema = datasetVersionSchema.extend({
  series: z.array(
    z.object({
      name: z.string(),
      title: z.string().optional(),
      labels: z.record(z.string(), z.string()).optional(),
      first_month: z.number(),
      last_month: z.number(),
      missing: z.number(),
    }),
  ),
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
local reports = prefix .. "dataset-reports:" .. name
local function seriesKey(digest) return prefix .. "dataset-series:" .. digest .. ":" .. name end
local newestJson = call("LINDEX", versions, 0)
local newest = newestJson and cjson.decode(newestJson)
local function retireNewest()
  if newest then call("PEXPIRE", seriesKey(newest.digest), retentionMs) end
end
`;

/** A merge names the digest that it started from ("" for none), and gets "stale" if that is not the newest. */
const save = defineScript<string | null>(
  "save-dataset",
  `${RETIRE_LUA}
  local digest, report, base = ARGV[3], ARGV[6], ARGV[7]
  if newest and newest.digest == digest then return newestJson end
  if base and base ~= (newest and newest.digest or "") then return "stale" end
  if not newest and call("SCARD", prefix .. "datasets") >= ${MAX_DATASETS} then return false end
  call("SET", seriesKey(digest), ARGV[5])
  retireNewest()
  local version = newest and newest.version + 1 or 1
  local saved = cjson.encode({ format = ${FORMAT_VERSION}, version = version,
    digest = digest, uploadedAt = now, seriesCount = tonumber(ARGV[4]) })
  call("LPUSH", versions, saved)
  call("LTRIM", versions, 0, ${KEPT_VERSIONS - 1})
  call("HSET", reports, version, report)
  call("HDEL", reports, version - ${KEPT_VERSIONS})
  call("SADD", prefix .. "datasets", name)
  return saved`,
);

const remove = defineScript<number>(
  "delete-dataset",
  `${RETIRE_LUA}
  call("SREM", prefix .. "datasets", name)
  retireNewest()
  call("DEL", reports)
  return call("DEL", versions)`,
);

const readReports = defineScript<(string | null)[]>(
  "dataset-reports",
  `return call("HMGET", prefix .. "dataset-reports:" .. ARGV[1], unpack(ARGV, 2))`,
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
  return Array.from(dataset, ([name, { firstMonth, values, title, labels }]) => ({
    name,
    ...(title !== undefined && { title }),
    ...(labels !== undefined && { labels }),
    first_month: firstMonth,
    last_month: firstMonth + values.length - 1,
    missing: values.filter((value) => value === null).length,
  }));
}

export function unknownDataset(name: string): StoreError {
  return new StoreError("not_found", `There is no dataset ${JSON.stringify(name)}. Upload it first.`);
}

/** Gives nothing if `base` is given and another version has been saved since. */
async function saveVersion(
  store: Store,
  name: string,
  dataset: Dataset,
  { layout, notes }: Report,
  base?: string,
): Promise<DatasetDetail | undefined> {
  const json = JSON.stringify([...dataset]);
  const report = JSON.stringify({ format: FORMAT_VERSION, layout, notes });
  await requireCapacity(store, { bytes: Buffer.byteLength(json) + report.length, jobs: 0 });
  const saved = await save(
    store,
    name,
    store.jobRetentionMs,
    digestOf(json),
    dataset.size,
    json,
    report,
    ...(base === undefined ? [] : [base]),
  );
  if (!saved) throw new StoreError("conflict", `There are ${MAX_DATASETS} datasets, the most allowed. Delete one.`);
  return saved === "stale"
    ? undefined
    : { ...infoOf(name, parseVersion(name, saved)), layout, notes, series: seriesOf(dataset) };
}

/** Replaces all of a dataset's series. The same series again make no new version. */
export async function saveDataset(
  store: Store,
  name: string,
  dataset: Dataset,
  report: Report = NO_REPORT,
): Promise<DatasetDetail> {
  return (await saveVersion(store, name, dataset, report)) as DatasetDetail;
}

/** Adds months and series to a dataset, or makes it. If another upload comes in between, it merges into that one. */
export async function mergeIntoDataset(
  store: Store,
  name: string,
  upload: Dataset,
  report: Report = NO_REPORT,
): Promise<DatasetDetail> {
  for (let attempt = 0; attempt < MERGE_ATTEMPTS; attempt++) {
    const newest = await readNewest(store, name);
    const { series, notes } = newest ? mergeDatasets(newest.dataset, upload) : { series: upload, notes: [] };
    const merged = { layout: report.layout, notes: [...report.notes, ...notes] };
    const saved = await saveVersion(store, name, series, merged, newest?.version.digest ?? "");
    if (saved) return saved;
  }
  throw new StoreError("conflict", `Dataset ${JSON.stringify(name)} keeps changing, so nothing was merged. Try again.`);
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
  const versions = await readVersions(store, name, time === undefined ? 1 : KEPT_VERSIONS);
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

async function readNewest(store: Store, name: string): Promise<{ version: Version; dataset: Dataset } | undefined> {
  const [version] = await readVersions(store, name, 1);
  const bytes = version && (await readDatasetBytes(store, { name, version: version.version, digest: version.digest }));
  return bytes ? { version, dataset: new Map(JSON.parse(bytes.toString())) } : undefined;
}

async function withReports(store: Store, name: string, versions: Version[]): Promise<DatasetVersion[]> {
  const reports = await readReports(store, name, ...versions.map(({ version }) => version));
  return versions.map((version, at) => {
    const { layout, notes }: Report = reports[at] ? JSON.parse(reports[at]) : NO_REPORT;
    return { ...infoOf(name, version), layout, notes };
  });
}

/** The latest versions, newest first, each with its layout and notes. */
export async function listDatasetVersions(store: Store, name: string): Promise<DatasetVersion[]> {
  const versions = await readVersions(store, name, KEPT_VERSIONS);
  if (versions.length === 0) throw unknownDataset(name);
  return withReports(store, name, versions);
}

export async function loadDataset(
  store: Store,
  name: string,
): Promise<{ pin: DatasetPin; detail: DatasetDetail; dataset: Dataset }> {
  const newest = await readNewest(store, name);
  if (!newest) throw unknownDataset(name);
  const { version, dataset } = newest;
  const [described] = await withReports(store, name, [version]);
  const pin = { name, version: version.version, digest: version.digest };
  return { pin, dataset, detail: { ...described, series: seriesOf(dataset) } };
}
