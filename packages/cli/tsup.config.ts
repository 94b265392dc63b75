import { readFile } from "node:fs/promises";
import { describeConnectors } from "@vecferry/locator";
import type { Options } from "tsup";
import { library } from "../../tsup.base.ts";

type Plugin = NonNullable<Options["esbuildPlugins"]>[number];

/** These stay packages of their own: one looks for its wasm beside itself, and the other is large and seldom used. */
const NOT_BUNDLED = ["parquet-wasm", "@aws-sdk/client-s3"];

/** esbuild cannot drop the unused parts of zod's `z` object, such as its 50 languages, but it can those of a namespace. */
const zodAsNamespace: Plugin = {
  name: "zod-as-namespace",
  setup: ({ onLoad }) =>
    onLoad({ filter: /[\\/]packages[\\/][^\\/]+[\\/]src[\\/].*\.ts$/ }, async ({ path }) => ({
      contents: (await readFile(path, "utf8")).replace('import { z } from "zod"', 'import * as z from "zod"'),
      loader: "ts",
    })),
};

// The command is a bundle, because Node takes longer to find and load the several hundred modules of the packages than a
// small job takes to run. It is cut into chunks, so a job still loads only the connectors that it uses.
export default async () =>
  library({
    entry: { cli: "src/cli.ts", "list-thread": "../core/src/list-finder/list-thread.ts" },
    format: ["esm"],
    dts: false,
    shims: false,
    // Its paths lead to the packages' sources, which esbuild can cut more finely than their builds.
    tsconfig: "../../tsconfig.json",
    noExternal: [new RegExp(`^(?!(${NOT_BUNDLED.join("|")})$)`)],
    external: NOT_BUNDLED,
    // Names are kept, so that --debug shows readable stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    esbuildPlugins: [zodAsNamespace],
    esbuildOptions(options) {
      options.mainFields = ["module", "main"];
      options.sourcesContent = false;
    },
    // The CommonJS dependencies require Node's own modules.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    define: { CONNECTORS: JSON.stringify(await describeConnectors()) },
  });
