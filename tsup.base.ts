import type { Options } from "tsup";

/** The build that every package shares: ESM and CommonJS, with types for both. */
export function library(overrides: Options = {}): Options {
  return {
    entry: ["src/index.ts"],
    format: ["esm", "cjs"],
    target: "node20",
    // Types take most of a build's time, and `npm test`, the demo and the installed command do not need them.
    dts: process.env.VECFERRY_BUILD_TYPES !== "false",
    sourcemap: true,
    splitting: true,
    shims: true,
    clean: true,
    silent: true,
    removeNodeProtocol: false,
    ...overrides,
  };
}
