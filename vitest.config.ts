import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { provideBrowser } from "./test/support/programs.ts";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: await provideBrowser(),
    // Tests of the service run real processes, which need the built product.
    globalSetup: ["test/support/global-setup.ts"],
    // Many tests wait on other processes, so even two cores can run two files at once.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
