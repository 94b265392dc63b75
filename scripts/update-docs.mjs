// `npm run docs`: rewrites all that is generated from the code, which is the option types and the tables in the docs.
import { join } from "node:path";
import { environment, root, run } from "./workspace.mjs";

const GENERATORS = ["options", "notices"].map((name) => join(root, "test", `${name}.test.ts`));

run("node", ["scripts/generate-option-types.mjs"]);
run("vitest", ["run", "--no-file-parallelism", ...GENERATORS], {
  env: { ...environment, VECFERRY_UPDATE_DOCS: "1" },
});
run("biome", ["format", "--write", "docs"]);
