import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../../scripts/workspace.mjs";
import { cached, digest } from "./cache.mjs";

const COPY_DEPENDENCIES = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies";

/**
 * The XML for `group:artifact:version`, which may be followed by `:classifier`.
 * @param {string} coordinates
 */
function identity(coordinates) {
  const tags = ["groupId", "artifactId", "version", "classifier"];
  return coordinates
    .split(":")
    .map((part, at) => `<${tags[at]}>${part}</${tags[at]}>`)
    .join("");
}

/**
 * @param {string} coordinates
 * @param {string[]} dependencies
 */
export function pom(coordinates, dependencies = []) {
  const listed = dependencies.map((each) => `<dependency>${identity(each)}</dependency>`).join("");
  return `<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  ${identity(coordinates)}
  <dependencies>${listed}</dependencies>
</project>
`;
}

/**
 * The paths of the artifacts' jars, which Maven downloads the first time.
 * @param {string[]} artifacts
 * @param {{ transitive?: boolean }} [options] whether their dependencies come too
 */
export function mavenJars(artifacts, { transitive = true } = {}) {
  const folder = cached(`maven-${digest([artifacts, transitive])}`, (target) => {
    writeFileSync(join(target, "pom.xml"), pom("io.vecferry:download:0", artifacts));
    const flags = [`-DoutputDirectory=${target}`, `-DexcludeTransitive=${!transitive}`];
    run("mvn", ["--batch-mode", "--quiet", COPY_DEPENDENCIES, ...flags], {
      cwd: target,
      stdio: ["ignore", 2, 2],
    });
  });

  return readdirSync(folder)
    .filter((name) => name.endsWith(".jar"))
    .map((name) => join(folder, name));
}
