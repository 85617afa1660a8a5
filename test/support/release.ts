import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";

/** Release 1.0.0. */
export const RELEASE_COMMIT = "5f79127";

export function hasReleaseCommit(): boolean {
  try {
    execFileSync("git", ["cat-file", "-e", `${RELEASE_COMMIT}^{commit}`], { stdio: "ignore" });
    return true;
  } catch {
    return false;
  }
}

/** Builds the release from git's history, with today's dependencies, and gives the path of its command. */
export function buildRelease(): string {
  const folder = mkdtempSync(join(tmpdir(), "calc-engine-release-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const files = ["src", "package.json", "tsconfig.json"];
  const input = execFileSync("git", ["archive", RELEASE_COMMIT, ...files], { maxBuffer: 2 ** 28 });
  execFileSync("tar", ["-x", "-C", folder], { input });
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
  execFileSync(resolve("node_modules/.bin/tsc"), ["--noCheck", "--declaration", "false"], { cwd: folder });
  return join(folder, "dist/cli/main.js");
}
