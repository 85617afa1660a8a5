// The files of a form that waits for an answer or a correction. They are in Redis, so that any server can take it.
import { randomUUID } from "node:crypto";
import { promisify } from "node:util";
import { deflateRaw, inflateRaw } from "node:zlib";
import { requireCapacity } from "./capacity.ts";
import { StoreError } from "./errors.ts";
import { assertReadable, FORMAT_VERSION } from "./format.ts";
import { defineScript } from "./script.ts";
import type { Store } from "./store.ts";

const HELD_MINUTES = 30;

export interface FormFile {
  field: string;
  name: string;
  bytes: Uint8Array;
}

const keyOf = (store: Store, id: string): string => `${store.prefix}:held-files:${id}`;

const hold = defineScript<null>(
  "hold-files",
  `local key = prefix .. "held-files:" .. ARGV[1]
  call("HSET", key, "format", ${FORMAT_VERSION}, "names", ARGV[2])
  for at = 3, #ARGV do call("HSET", key, at - 3, ARGV[at]) end
  call("EXPIRE", key, ${HELD_MINUTES * 60})`,
);

/** Gives the id under which the files can be read for a while. */
export async function holdFiles(store: Store, files: readonly FormFile[]): Promise<string> {
  const packed: Buffer[] = [];
  for (const { bytes } of files) packed.push(await promisify(deflateRaw)(bytes, { level: 1 }));
  await requireCapacity(store, { bytes: packed.reduce((sum, { length }) => sum + length, 0), jobs: 0 });
  const id = randomUUID();
  await hold(store, id, JSON.stringify(files.map(({ field, name }) => ({ field, name }))), ...packed);
  return id;
}

export async function readHeldFiles(store: Store, id: string): Promise<FormFile[]> {
  const fields = await store.redis.hgetallBuffer(keyOf(store, id));
  if (!fields.names) {
    throw new StoreError(
      "not_found",
      `The files have been used already, or waited for over ${HELD_MINUTES} minutes. Choose them again.`,
    );
  }
  assertReadable(String(fields.format), "The held files");
  const names: Omit<FormFile, "bytes">[] = JSON.parse(String(fields.names));
  return Promise.all(names.map(async (file, at) => ({ ...file, bytes: await promisify(inflateRaw)(fields[at]) })));
}

export async function releaseFiles(store: Store, id: string): Promise<void> {
  await store.redis.del(keyOf(store, id));
}
