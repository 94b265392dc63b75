import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** The folder of the innermost package that holds a file. */
const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
const LICENSE_FILE = /^(licen[cs]e|notice|copying)/i;

/**
 * An esbuild plug-in for a build that copies other people's code into its output. It adds the file
 * THIRD-PARTY-NOTICES.txt, with the licence of each package whose code is there. With "LICENSE" in that
 * name, pnpm would take it for the package's own licence, and leave ours out of the tarball.
 * @type {NonNullable<import("tsup").Options["esbuildPlugins"]>[number]}
 */
export const bundledLicenses = {
  name: "bundled-licenses",
  setup({ initialOptions, onEnd }) {
    initialOptions.metafile = true;
    const { absWorkingDir = ".", outdir = "." } = initialOptions;

    onEnd(({ metafile, outputFiles }) => {
      const folders = Object.values(metafile?.outputs ?? {})
        .flatMap(({ inputs }) => Object.keys(inputs))
        .flatMap((input) => PACKAGE_FOLDER.exec(input)?.[0] ?? []);
      const sections = [...new Set(folders)].map((folder) => licenseOf(resolve(absWorkingDir, folder)));

      const text = sections.sort().join(`\n\n${"-".repeat(80)}\n\n`);
      const path = resolve(absWorkingDir, outdir, "THIRD-PARTY-NOTICES.txt");
      outputFiles?.push({ path, text, contents: Buffer.from(text), hash: "" });
    });
  },
};

/** @param {string} folder */
function licenseOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && LICENSE_FILE.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), "utf8").trim());
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}
