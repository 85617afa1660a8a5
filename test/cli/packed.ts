import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, realpathSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/**
 * Packs the built project and installs the tarball in `folder`. Its declared dependencies are linked from the checkout
 * in place of a download, so the test needs no network, and the development dependencies stay out of reach.
 */
export function installPacked(folder: string, staging: string) {
  // Packing the checkout itself would rebuild dist/ under the other tests.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const path of manifest.files) cpSync(path, join(staging, path), { recursive: true });
  writeFileSync(join(staging, "package.json"), JSON.stringify(manifest));
  const tarball = execFileSync("npm", ["pack", "--silent"], { cwd: staging, encoding: "utf8" }).trim();

  const modules = join(folder, "node_modules");
  mkdirSync(join(modules, ".bin"), { recursive: true });
  execFileSync("tar", ["-xzf", join(staging, tarball), "-C", modules]);
  renameSync(join(modules, "package"), join(modules, manifest.name));
  const program = join(modules, manifest.name, manifest.bin["calc-engine"]);
  execFileSync("chmod", ["+x", program]);
  symlinkSync(program, join(modules, ".bin/calc-engine"));
  for (const name of [...Object.keys(manifest.dependencies), "@types/node"]) {
    mkdirSync(dirname(join(modules, name)), { recursive: true });
    symlinkSync(realpathSync(join("node_modules", name)), join(modules, name));
  }
}

/** The code blocks of one language in a page of the docs. */
export const codeBlocks = (page: string, language: string) =>
  Array.from(
    readFileSync(page, "utf8").matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs")),
    ([, code]) => code,
  );
