// npm runs this after `npm install` in a checkout, which is how an installation from git gets its build.
// `npm ci --omit=dev` runs it too, without a compiler, and must not fail for that.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";

if (existsSync("node_modules/typescript")) {
  rmSync("dist", { recursive: true, force: true });
  process.exit(spawnSync("npm run --silent build", { shell: true, stdio: "inherit" }).status ?? 1);
}
