// Usage: npm run pack -- [NAME...] [--to FOLDER]
// Packs the named folders of packages/ (all by default), with what they rest on, into release/ or FOLDER.
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { pack, readPackages } from "./tarballs.mjs";
import { fail, install, root } from "./workspace.mjs";

const { values, positionals } = parseArgs({ options: { to: { type: "string" } }, allowPositionals: true });
const destination = values.to ? resolve(process.env.INIT_CWD ?? ".", values.to) : join(root, "release");

const packages = readPackages();
const named = positionals.map(
  (word) =>
    packages.find(({ folder, name }) => word === folder || word === name) ??
    fail(
      `There is no package "${word}". The packages are: ${packages.map(({ folder }) => folder).join(", ")}.`,
    ),
);

install();
pack(
  (named.length > 0 ? named : packages).map(({ name }) => name),
  destination,
);
console.log(`The tarballs are in ${destination}`);
