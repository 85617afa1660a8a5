import { randomBytes } from "node:crypto";
import { chmod, mkdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { totalmem } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { isListening, LOOPBACK } from "./ports.ts";
import { CONFIG_FILE } from "./runtime.ts";

const RECORD_FILE = "server.json";
const LOCK_FILE = "start.lock";
const STALE_LOCK_MS = 60_000;

const recordSchema = z.object({
  port: z.int().min(1).max(65535),
  password: z.hex().min(1),
  pid: z.int().positive().optional(),
});

/** How to reach the folder's Redis. It stays when the server stops, so that the next one keeps the address. */
export type ServerRecord = z.infer<typeof recordSchema>;

export const newRecord = (port: number): ServerRecord => ({ port, password: randomBytes(24).toString("hex") });

export const redisFolder = (dataDir: string): string => resolve(dataDir, "redis");

export const urlOf = ({ port, password }: ServerRecord): string => `redis://:${password}@${LOOPBACK}:${port}`;

export async function createPrivateFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await chmod(folder, 0o700);
  } catch (error) {
    throw new Error(`Cannot keep Redis's files (${(error as Error).message}). Set DATA_DIR to a folder of your own.`);
  }
}

export async function readRecord(folder: string): Promise<ServerRecord | undefined> {
  try {
    return recordSchema.parse(JSON.parse(await readFile(join(folder, RECORD_FILE), "utf8")));
  } catch {
    return undefined;
  }
}

export function writeRecord(folder: string, record: ServerRecord): Promise<void> {
  return writePrivately(join(folder, RECORD_FILE), JSON.stringify(record));
}

export function writeConfig(folder: string, { port, password }: ServerRecord, maxMemory?: string): Promise<void> {
  const lines = [
    `bind ${LOOPBACK}`,
    `port ${port}`,
    `requirepass ${password}`,
    "appendonly yes",
    "appendfsync everysec",
    'save ""',
    // With a limit, a full server refuses submissions instead of being killed by the system.
    `maxmemory ${maxMemory ?? Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2)}`,
    "maxmemory-policy noeviction",
    "loglevel warning",
  ];
  return writePrivately(join(folder, CONFIG_FILE), lines.join("\n"));
}

/** The record, if its server is up. The process is checked first, so that no stranger on the port gets the password. */
export async function findRunning(folder: string): Promise<ServerRecord | undefined> {
  const record = await readRecord(folder);
  return record?.pid && isOwnProcess(record.pid) && (await isListening(record.port)) ? record : undefined;
}

/** Lets one process at a time start a server: two on one append-only file would corrupt it. */
export async function withStartLock<T>(folder: string, action: () => Promise<T>): Promise<T> {
  const lock = join(folder, LOCK_FILE);
  while (!(await tryToLock(lock))) {
    if (await isStale(lock)) await rm(lock, { force: true });
    else await sleep(50);
  }
  try {
    return await action();
  } finally {
    await rm(lock, { force: true });
  }
}

async function tryToLock(lock: string): Promise<boolean> {
  try {
    await writeFile(lock, String(process.pid), { flag: "wx", mode: 0o600 });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    return false;
  }
}

async function isStale(lock: string): Promise<boolean> {
  try {
    const holder = Number(await readFile(lock, "utf8"));
    return (holder > 0 && !isOwnProcess(holder)) || Date.now() - (await stat(lock)).mtimeMs > STALE_LOCK_MS;
  } catch {
    return false;
  }
}

function isOwnProcess(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

async function writePrivately(file: string, text: string): Promise<void> {
  await writeFile(`${file}.new`, `${text}\n`, { mode: 0o600 });
  await rename(`${file}.new`, file);
}
