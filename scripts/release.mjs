// Usage: npm run release -- [VERSION] [--skip-checks] [--platform NAME]...
// Gives every package the version, runs every check, and fills release/. It commits and publishes nothing.
import { createHash } from "node:crypto";
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { pack, readPackages } from "./tarballs.mjs";
import { fail, install, root, run } from "./workspace.mjs";

const { values, positionals } = parseArgs({
  options: { "skip-checks": { type: "boolean" }, platform: { type: "string", multiple: true } },
  allowPositionals: true,
});
const [version = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version] = positionals;

// The forms that npm and Python both understand.
if (!/^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)(-(alpha|beta|rc)\.\d+)?$/.test(version)) {
  fail(`"${version}" is not a version; write it like 1.2.3 or 1.2.3-rc.1.`);
}

const members = ["packages", "apps"].flatMap((group) =>
  readdirSync(join(root, group)).map((name) => join(group, name)),
);
for (const folder of [".", ...members]) {
  const file = join(root, folder, "package.json");
  writeFileSync(file, readFileSync(file, "utf8").replace(/"version": "[^"]*"/, `"version": "${version}"`));
}

install();
if (!values["skip-checks"]) run("bash", [".ci/run"]);

const release = join(root, "release");
rmSync(release, { recursive: true, force: true });
pack(
  readPackages().map(({ name }) => name),
  release,
);

// Imported only now, because they need what `install` brings, and jar.mjs reads the version as it loads.
const { buildWheel } = await import("../packages/spark/scripts/wheel.mjs");
const { buildJars, NODE_PACKAGES } = await import("../packages/spark/scripts/jar.mjs");
const forSpark = [await buildWheel(), ...(await buildJars(values.platform ?? [...NODE_PACKAGES.keys()]))];
for (const file of forSpark) copyFileSync(file, join(release, basename(file)));

const sums = readdirSync(release).map(
  (name) =>
    `${createHash("sha256")
      .update(readFileSync(join(release, name)))
      .digest("hex")}  ${name}\n`,
);
writeFileSync(join(release, "SHA256SUMS"), sums.join(""));
console.log(`Version ${version} is in ${release}. Nothing was committed or published.`);
