import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { chmod, mkdir, mkdtemp, readdir, rename, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export interface PackageSet {
  name: string;
  packages: string[];
  /** Paths inside the packages, in which `*` may stand for a version. Each gets a launcher of the same name. */
  programs: string[];
  /** Each program is tried with this before the cache takes it. */
  versionArgument: string;
}

const CACHE_FOLDERS = [
  fileURLToPath(new URL("../../../.cache", import.meta.url)),
  join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "calc-engine"),
];

const run = (program: string, args: string[], cwd?: string) =>
  promisify(execFile)(program, args, { cwd, env: { ...process.env, LC_ALL: "C" }, timeout: 600_000 });

/** The folder of launchers that an earlier `unpack` left. */
export function findUnpacked(set: PackageSet): string | undefined {
  return CACHE_FOLDERS.map((cache) => join(cache, set.name, "launchers")).find(existsSync);
}

/**
 * Unpacks the system's own packages, and those of their dependencies that it lacks, into a cache. It needs no root
 * and changes nothing outside the cache. Gives the folder of launchers.
 */
export async function unpack(set: PackageSet): Promise<string> {
  const { cache, work } = await makeWorkFolder();
  try {
    const tree = join(work, "tree");
    await mkdir(join(tree, "launchers"), { recursive: true });
    for (const archive of await download(set.packages, work)) await run("dpkg", ["-x", archive, tree]);
    for (const program of set.programs) {
      const launcher = join(tree, "launchers", basename(program));
      await writeFile(launcher, launcherScript(program), { mode: 0o755 });
      await run(launcher, [set.versionArgument]);
    }
    // The rename publishes the tree whole. If it loses to another process, that one's tree is as good.
    await rename(tree, join(cache, set.name)).catch((error: unknown) => {
      if (!findUnpacked(set)) throw error;
    });
    return join(cache, set.name, "launchers");
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}

async function makeWorkFolder(): Promise<{ cache: string; work: string }> {
  for (const cache of CACHE_FOLDERS) {
    try {
      await mkdir(cache, { recursive: true });
      const work = await mkdtemp(join(cache, "download-"));
      // Run as root, apt downloads as its own unprivileged user.
      await chmod(work, 0o755);
      return { cache, work };
    } catch {
      // A global installation's own folder is read-only.
    }
  }
  throw new Error(`Cannot write to ${CACHE_FOLDERS.join(" or ")}`);
}

async function download(packages: string[], work: string): Promise<string[]> {
  const [lists, archives, config] = ["lists", "archives", "apt.conf"].map((name) => join(work, name));
  for (const folder of [lists, archives]) await mkdir(join(folder, "partial"), { recursive: true });
  // The system's update hooks write outside the cache.
  const hooks = ["Pre-Invoke", "Post-Invoke", "Post-Invoke-Success"];
  await writeFile(config, hooks.map((hook) => `#clear APT::Update::${hook};\n`).join(""));
  const options = ["-c", config, "-o", `Dir::State::Lists=${lists}`, "-o", `Dir::Cache=${work}`];
  const apt = (...args: string[]) => run("apt-get", [...options, ...args], archives);

  // One broken third-party source fails the update; the next step tells whether that matters.
  await apt("update").catch(() => {});
  const plan = await apt("install", "--simulate", "--no-install-recommends", ...packages);
  const missing = [...plan.stdout.matchAll(/^Inst (\S+)/gm)].map((match) => match[1]);
  await apt("download", ...new Set([...packages, ...missing]));
  return (await readdir(archives)).filter((name) => name.endsWith(".deb")).map((name) => join(archives, name));
}

function launcherScript(program: string): string {
  return `#!/bin/sh
tree="\${0%/*}/.."
for folder in "$tree"/lib/*-linux-* "$tree"/usr/lib/*-linux-* "$tree"/usr/lib/*-linux-*/pulseaudio; do
  LD_LIBRARY_PATH="$folder\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
done
export LD_LIBRARY_PATH
exec "$tree"/${program} "$@"
`;
}
