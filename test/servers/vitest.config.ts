import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import everyday from "../../vitest.config.ts";

/** The tests that need more than Node, such as older servers and clusters, or more time than `npm test` has. */
export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  resolve: everyday.resolve,
  test: {
    include: ["{packages,apps}/*/test/**/*.servers.ts", "test/**/*.servers.ts"],
    testTimeout: 180_000,
    // On a new machine, the first test of a server also installs it.
    hookTimeout: 900_000,
    maxWorkers: 2,
    env: everyday.test?.env,
  },
});
