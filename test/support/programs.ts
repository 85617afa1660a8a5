// Fetches the programs that the tests need and the machine lacks.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { findUnpacked, type PackageSet, unpack } from "../../src/service/embedded-redis/debian-packages.ts";
import { findOnPath, provideRedis, provideRedisPrograms } from "../../src/service/embedded-redis/provision.ts";
import { findChromium } from "./browser.ts";
import { providePostgres } from "./postgres.ts";

const OPENSSL: PackageSet = {
  name: "openssl",
  packages: ["openssl"],
  programs: ["usr/bin/openssl"],
  versionArgument: "version",
};
const CHROMIUM: PackageSet = {
  name: "chromium",
  packages: ["chromium", "fonts-dejavu-core"],
  programs: ["usr/lib/chromium/chromium"],
  versionArgument: "--version",
};

export async function provideServers() {
  await provideRedisPrograms(console).catch(async (error) => {
    await provideRedis(console);
    skipLoudly("TLS, Sentinel and Cluster tests", error.message);
  });
  await providePostgres().catch((error) => skipLoudly("archive tests", error.message));
  if (!findOnPath("openssl") && !(await addToPath(OPENSSL))) skipLoudly("TLS tests", "Install openssl.");
}

/** Gives the test files that cannot run for want of a browser. */
export async function provideBrowser(): Promise<string[]> {
  if (findChromium()) return [];
  const launchers = await addToPath(CHROMIUM);
  if (launchers) {
    useUnpackedFonts(join(launchers, ".."));
    return [];
  }
  const files = readdirSync("test", { recursive: true, encoding: "utf8" })
    .map((name) => `test/${name}`)
    .filter((file) => file.endsWith(".test.ts") && readFileSync(file, "utf8").includes("launchBrowser"));
  skipLoudly("browser tests", `Install Chromium, or set CHROMIUM_PATH, to run ${files.join(", ")}.`);
  return files;
}

async function addToPath(set: PackageSet): Promise<string | undefined> {
  let launchers = findUnpacked(set);
  if (!launchers && findOnPath("apt-get")) {
    console.info(`No ${set.name} is installed; unpacking the system's package into a local cache`);
    launchers = await unpack(set).catch((error) => void console.warn(error.message));
  }
  if (launchers) process.env.PATH = `${launchers}${delimiter}${process.env.PATH}`;
  return launchers;
}

/** Chromium draws no text on a machine without fontconfig's settings. */
function useUnpackedFonts(tree: string) {
  if (existsSync("/etc/fonts/fonts.conf")) return;
  const settings = '<dir prefix="relative">usr/share/fonts</dir><cachedir prefix="xdg">fontconfig</cachedir>';
  process.env.FONTCONFIG_FILE = join(tree, "fonts.conf");
  writeFileSync(process.env.FONTCONFIG_FILE, `<fontconfig>${settings}</fontconfig>\n`);
}

function skipLoudly(tests: string, cure: string) {
  if (process.env.CI) throw new Error(`The ${tests} cannot run, and CI skips nothing. ${cure}`);
  console.warn(`\n!!! SKIPPING THE ${tests.toUpperCase()}. ${cure}\n`);
}
