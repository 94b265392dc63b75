import { type Connector, optionError } from "@vecferry/core/connector";
import { addConnector, listConnectors } from "./registry.ts";
import { importUserModule } from "./user-module.ts";

const SCHEME = /^[a-z][a-z\d+.-]+$/;

/**
 * Imports each plug-in, which is a file or a package, and registers the `connector` that it exports. Loading one twice
 * does no harm. It resolves with the absolute path of each plug-in's module, which another process can load.
 */
export async function loadPlugins(specifiers: readonly string[], folder = process.cwd()): Promise<string[]> {
  const paths: string[] = [];

  for (const specifier of specifiers) {
    const subject = `The plug-in "${specifier}"`;
    const { path, exports } = await importUserModule(specifier, folder, subject);
    const asDefault = "parseUrl" in Object(exports.default) ? exports.default : undefined;
    registerConnector((exports.connector ?? asDefault) as Connector, subject);
    paths.push(path);
  }
  return paths;
}

/** Adds a connector to this process, so that its URLs can be opened. `subject` names it in an error. */
export function registerConnector(connector: Connector, subject = "The connector"): void {
  const problem = findProblem(connector);
  if (problem) throw optionError(`${subject} cannot be used: ${problem}.`);
  addConnector(connector);
}

function findProblem(connector: Connector | undefined): string | undefined {
  if (typeof connector !== "object" || connector === null) return 'it exports no object named "connector"';

  const { name, schemes, parseUrl, source, sink } = connector;
  if (typeof name !== "string" || !/^\w[\w+.-]*$/.test(name)) return "its name must be one word";
  if (!Array.isArray(schemes) || schemes.length === 0 || !schemes.every((scheme) => SCHEME.test(scheme))) {
    return 'its schemes must be a list such as ["mystore"], in lower case and without ://';
  }
  if (typeof parseUrl !== "function") return "it has no function parseUrl";
  if (!source && !sink) return "it has neither a source nor a sink";

  for (const other of listConnectors()) {
    const shared = other.name !== name && schemes.find((scheme) => other.schemes.includes(scheme));
    if (shared) return `${shared}:// already belongs to the connector ${other.name}; choose another scheme`;
  }
  return undefined;
}
