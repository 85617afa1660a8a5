import { spawnSync } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { isSupportedRedis, OLDEST_REDIS } from "../../queue/redis-version.ts";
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
  `No redis-server or valkey-server of version ${OLDEST_REDIS} or later was found. ` +
  "Install one (apt install redis-server, dnf install valkey, " +
  "brew install redis), or set REDIS_URL to a running Redis.";

/** Finds a way to run Redis: an installed program, else a container, else the system's package in a local cache. */
export async function provideRedis(log: Log): Promise<RedisRuntime> {
  if (!findRedisPrograms() && (await dockerAnswers())) {
    try {
      log.info("No suitable redis-server is installed; running Redis in Docker");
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
      log.info("No suitable redis-server is installed; unpacking the system's package into a local cache");
      const unpacked = programsIn(await unpack(REDIS_PACKAGES));
      if (isNewEnough(unpacked)) return unpacked;
    } catch (error) {
      log.warn(`Cannot unpack the package: ${(error as Error).message.trim().split("\n").at(-1)}`);
    }
  }
  throw new Error(HOW_TO_INSTALL);
}

export function findRedisPrograms(): RedisPrograms | undefined {
  const installed = ["redis", "valkey"].flatMap((name) =>
    findAllOnPath(`${name}-server`).map((server) => ({ server, cli: `${name}-cli` })),
  );
  const launchers = findUnpacked(REDIS_PACKAGES);
  return [...installed, ...(launchers ? [programsIn(launchers)] : [])].find(isNewEnough);
}

/** A program that does not give its version is tried, and its own error then says what is wrong with it. */
function isNewEnough({ server }: RedisPrograms): boolean {
  const { stdout } = spawnSync(server, ["--version"], { encoding: "utf8", timeout: 10_000 });
  const version = /\bv=([\d.]+)/.exec(stdout ?? "")?.[1];
  return !version || isSupportedRedis(version);
}

function programsIn(folder: string): RedisPrograms {
  return { server: join(folder, "redis-server"), cli: join(folder, "redis-cli") };
}

export function findOnPath(name: string): string | undefined {
  return findAllOnPath(name)[0];
}

function findAllOnPath(name: string): string[] {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, name)).filter(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
