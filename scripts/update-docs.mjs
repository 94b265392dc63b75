// `npm run docs`: rewrites all that is generated from the code, which is the option types and the tables in the docs.
import { environment, run } from "./workspace.mjs";

run("node", ["scripts/generate-option-types.mjs"]);
run("vitest", ["run", "--no-file-parallelism", "--dir", "test", "options.test", "notices.test"], {
  env: { ...environment, VECFERRY_UPDATE_DOCS: "1" },
});
run("biome", ["format", "--write", "docs"]);
