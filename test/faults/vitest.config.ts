import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import everyday from "../../vitest.config.ts";

export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  resolve: everyday.resolve,
  test: {
    include: ["test/faults/*.faults.ts"],
    // A hang is told by silence, in command.ts. These only have to outlast a slow machine.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    maxWorkers: 2,
    maxConcurrency: 4,
  },
});
