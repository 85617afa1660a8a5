// Installs the locked dependencies unless they are in place. Plain JavaScript, since it runs before anything else can.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

function isInstalled() {
  const { packages } = readJson("package-lock.json");
  const { dependencies, devDependencies } = packages[""];
  // npm writes its own lock file last, so an interrupted installation lacks it.
  if (!existsSync("node_modules/.package-lock.json")) return false;
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const folder = `node_modules/${name}`;
    return (
      existsSync(`${folder}/package.json`) && readJson(`${folder}/package.json`).version === packages[folder].version
    );
  });
}

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`calc-engine needs Node 20.19 or later; this is ${process.version}.`);
  process.exit(1);
}

if (!isInstalled()) {
  console.error("Installing dependencies (npm ci)");
  // The dependencies' install scripts only build optional add-ons, and would need a compiler.
  const command = "npm ci --include=dev --ignore-scripts --no-dry-run --no-audit --no-fund";
  process.exit(spawnSync(command, { shell: true, stdio: ["ignore", process.stderr, process.stderr] }).status ?? 1);
}
