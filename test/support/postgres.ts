import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { chown, cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import pg from "pg";
import { findUnpacked, type PackageSet, unpack } from "../../src/service/embedded-redis/debian-packages.ts";
import { freePort } from "../../src/service/embedded-redis/ports.ts";
import { findOnPath } from "../../src/service/embedded-redis/provision.ts";

const POSTGRES: PackageSet = {
  name: "postgresql",
  packages: ["postgresql"],
  programs: ["initdb", "postgres", "pg_dump", "pg_restore"].map((name) => `usr/lib/postgresql/*/bin/${name}`),
  versionArgument: "--version",
};
const DEBIAN_FOLDER = "/usr/lib/postgresql";
/** PostgreSQL refuses to run as root, so root runs it as `nobody`. */
const NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;
/** Stops the server when its standard input closes, which it does however the test's process ends. */
const SUPERVISOR = '"$@" & server=$!; exec 3<&0; { read -r _ <&3; kill -QUIT $server; } >/dev/null 2>&1 & wait $server';

const run = promisify(execFile);

/** The folder that has the server's programs. */
export function findPostgres(): string | undefined {
  const versions = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER).sort((a, b) => Number(b) - Number(a)) : [];
  const installed = [...versions.map((version) => join(DEBIAN_FOLDER, version, "bin/initdb")), findOnPath("initdb")];
  const initdb = installed.find((file) => file && existsSync(file));
  return initdb ? join(initdb, "..") : findUnpacked(POSTGRES);
}

export async function providePostgres(): Promise<string> {
  const found = findPostgres();
  if (found) return found;
  if (!findOnPath("apt-get")) throw new Error("Install PostgreSQL, with its initdb on the PATH.");
  console.info("No PostgreSQL is installed; unpacking the system's package into a local cache");
  return unpack(POSTGRES);
}

/** Runs one statement on a connection of its own, and gives the rows. */
export async function query(url: string, text: string, values?: unknown[]) {
  const client = new pg.Client(url).on("error", () => {});
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

export type TestPostgres = Awaited<ReturnType<typeof startPostgres>>;

/** A server of the caller's own, without a password. Starting one takes seconds, so share it among a file's tests. */
export async function startPostgres({ durable = false } = {}) {
  const folder = await mkdtemp(join(tmpdir(), "calc-engine-postgres-"));
  let programs = await providePostgres();
  if (NOBODY) {
    await chown(folder, NOBODY.uid, NOBODY.gid);
    // Root's cache may lie in a folder that nobody else can enter.
    if (programs === findUnpacked(POSTGRES)) {
      await cp(join(programs, ".."), join(folder, "tree"), { recursive: true, verbatimSymlinks: true });
      programs = join(folder, "tree/launchers");
    }
  }
  const [data, port] = [join(folder, "data"), await freePort()];
  const options = { ...NOBODY, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: "C" } };
  await run(join(programs, "initdb"), ["-D", data, "-U", "calc", "-A", "trust", "-E", "UTF8", "--no-sync"], options);
  const urlOf = (database: string) => `postgres://calc@127.0.0.1:${port}/${database}`;

  async function launch() {
    const args = ["-D", data, "-p", String(port), "-h", "127.0.0.1", "-k", "", "-c", `fsync=${durable}`];
    const server = spawn("/bin/sh", ["-c", SUPERVISOR, "sh", join(programs, "postgres"), ...args], options);
    const exited = once(server, "exit");
    let log = "";
    server.stderr.on("data", (text) => (log = (log + text).slice(-2000)));
    while (!(await query(urlOf("postgres"), "SELECT 1").catch(() => false))) {
      if (server.exitCode !== null) throw new Error(`PostgreSQL stopped while starting: ${log}`);
      await sleep(50);
    }
    return async () => {
      server.stdin.destroy();
      await exited;
    };
  }
  let kill = await launch();
  let databases = 0;

  return {
    /** The URL of a new, empty database. */
    async createDatabase(clauses = "") {
      const name = `test_${++databases}`;
      await query(urlOf("postgres"), `CREATE DATABASE ${name} ${clauses}`);
      return urlOf(name);
    },
    /** Stops it as a crash would, without a checkpoint. */
    kill: () => kill(),
    async restart() {
      await kill();
      kill = await launch();
    },
    async stop() {
      await kill();
      await rm(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
