import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

export default defineConfig({
  resolve: {
    // Tests import the packages' sources, so a change needs no build before it is tested.
    alias: [
      { find: "@vecferry/core/qdrant-connector", replacement: `${packages}/core/src/connector/qdrant.ts` },
      { find: "@vecferry/core/qdrant", replacement: `${packages}/core/src/qdrant/index.ts` },
      { find: "@vecferry/core/connector", replacement: `${packages}/core/src/connector/index.ts` },
      { find: /^@vecferry\/([\w-]+)\/connector$/, replacement: `${packages}/$1/src/connector.ts` },
      { find: /^@vecferry\/([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
    ],
  },
  test: {
    include: ["{packages,apps}/*/test/**/*.test.ts", "test/**/*.test.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
    // No test may ask a cloud's metadata service for credentials.
    env: { AWS_EC2_METADATA_DISABLED: "true" },
  },
});
