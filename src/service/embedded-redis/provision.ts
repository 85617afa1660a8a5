import { accessSync, constants } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { containerRuntime, dockerAnswers } from "./container-runtime.ts";
import { findUnpacked, type PackageSet, unpack } from "./debian-packages.ts";
import { newRecord, writeConfig } from "./folder.ts";
import { freePort } from "./ports.ts";
import { programRuntime, type RedisPrograms } from "./program-runtime.ts";
import type { Log, RedisRuntime } from "./runtime.ts";

const REDIS_PACKAGES: PackageSet = {
  name: "redis",
  packages: ["redis-server", "redis-tools"],
  programs: ["usr/bin/redis-server", "usr/bin/redis-cli"],
  versionArgument: "--version",
};

const HOW_TO_INSTALL =
  "No redis-server or valkey-server was found. Install one (apt install redis-server, dnf install valkey, " +
  "brew install redis), or set REDIS_URL to a running Redis.";

/** Finds a way to run Redis: an installed program, else a container, else the system's package in a local cache. */
export async function provideRedis(log: Log): Promise<RedisRuntime> {
  if (!findRedisPrograms() && (await dockerAnswers())) {
    try {
      log.info("No redis-server is installed; running Redis in Docker");
      return await tryOut(await containerRuntime());
    } catch (error) {
      log.warn(`Cannot run Redis in Docker: ${(error as Error).message}`);
    }
  }
  return programRuntime(await provideRedisPrograms(log));
}

/** An engine may answer and still be of no use: a remote or rootless one cannot share a private folder. */
async function tryOut(runtime: RedisRuntime): Promise<RedisRuntime> {
  const folder = await mkdtemp(join(tmpdir(), "calc-engine-trial-"));
  try {
    const record = newRecord(await freePort());
    await writeConfig(folder, record);
    const server = await runtime.launch(folder, record.port);
    await server.kill("SIGKILL");
    return runtime;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Like `provideRedis`, without containers. */
export async function provideRedisPrograms(log: Log): Promise<RedisPrograms> {
  const found = findRedisPrograms();
  if (found) return found;
  if (findOnPath("apt-get")) {
    try {
      log.info("No redis-server is installed; unpacking the system's package into a local cache");
      return programsIn(await unpack(REDIS_PACKAGES));
    } catch (error) {
      log.warn(`Cannot unpack the package: ${(error as Error).message.trim().split("\n").at(-1)}`);
    }
  }
  throw new Error(HOW_TO_INSTALL);
}

export function findRedisPrograms(): RedisPrograms | undefined {
  for (const name of ["redis", "valkey"]) {
    const server = findOnPath(`${name}-server`);
    if (server) return { server, cli: `${name}-cli` };
  }
  const launchers = findUnpacked(REDIS_PACKAGES);
  return launchers ? programsIn(launchers) : undefined;
}

function programsIn(folder: string): RedisPrograms {
  return { server: join(folder, "redis-server"), cli: join(folder, "redis-cli") };
}

export function findOnPath(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, name)).find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
