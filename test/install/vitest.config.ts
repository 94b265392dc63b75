import { defineConfig } from "vitest/config";
import workspace from "../../vitest.config.ts";

export default defineConfig({
  resolve: workspace.resolve,
  test: { include: ["test/install/*.check.ts"], testTimeout: 900_000, hookTimeout: 1_800_000 },
});
