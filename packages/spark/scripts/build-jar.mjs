// `npm run build:jar [-- --platform NAME... --install --repository FOLDER]`: prints the paths of the jars.
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { buildJars, installJars, NODE_PACKAGES } from "./jar.mjs";

const { values } = parseArgs({
  options: {
    platform: { type: "string", multiple: true },
    install: { type: "boolean" },
    repository: { type: "string" },
  },
});

const jars = await buildJars(values.platform ?? [...NODE_PACKAGES.keys()]);
console.log(jars.join("\n"));

if (values.install || values.repository) {
  const repository = resolve(
    process.env.INIT_CWD ?? ".",
    values.repository ?? join(homedir(), ".m2/repository"),
  );
  console.error(`Installed in ${repository}: ${installJars(jars, repository).join(", ")}`);
}
