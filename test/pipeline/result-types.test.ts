import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";

it("calculate's result has the legacy format in its type only when that may be asked for", () => {
  const flags =
    "--ignoreConfig --noEmit --strict --skipLibCheck --allowImportingTsExtensions --module nodenext --target es2023 --types node";
  const args = ["node_modules/typescript/bin/tsc", ...flags.split(" "), "test/pipeline/result-types.ts"];
  expect(spawnSync(process.execPath, args, { encoding: "utf8" })).toMatchObject({ stdout: "", status: 0 });
}, 120_000);
