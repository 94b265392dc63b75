import {
  type Connector,
  type Options,
  optionError,
  type SideDefinition,
  type SinkDefinition,
  type SourceDefinition,
} from "@vecferry/core/connector";
import type { Located } from "./parse-locator.ts";
import { load } from "./registry.ts";
import { givenOption, resolveOptions } from "./resolve-options.ts";

interface Definitions {
  source: SourceDefinition;
  sink: SinkDefinition;
}

export type Side = keyof Definitions;

/** Imports the definition of a source or a sink. It is undefined if none of the connectors has that side. */
export async function findSide<S extends Side>(
  connectors: readonly Connector[],
  side: S,
): Promise<Definitions[S] | undefined> {
  const loadable = connectors.find((each) => each[side])?.[side];
  return loadable && (load<Definitions[Side]>(loadable) as Promise<Definitions[S]>);
}

/** As `findSide`, but a missing side is an error. */
export async function loadSide<S extends Side>(
  { name, connectors }: Located,
  side: S,
): Promise<Definitions[S]> {
  const definition = await findSide(connectors, side);
  if (definition) return definition;

  const [lacked, had] = side === "source" ? ["read", "write"] : ["write", "read"];
  throw optionError(`The connector ${name} cannot ${lacked}; it can only ${had}.`);
}

/** Makes a source or a sink. The user's options win over the URL's, and those over the command's defaults. */
export function createSide<Made>(
  definition: SideDefinition<Made, object>,
  { address }: Located,
  options: Options,
): Made {
  const given = ownOptions(definition.urlOptions, options);
  const fromUrl = definition.optionsFromUrl?.(address, lowerCased(given)) ?? address;

  const implied = Object.entries({ ...definition.defaults, ...fromUrl }).filter(
    ([name]) => givenOption(given, name) === undefined,
  );
  return definition.create({ ...given, ...Object.fromEntries(implied) } as never);
}

/** The caller's options, which must not lead anywhere but where the locator says. */
export function ownOptions(urlOptions: readonly string[] | undefined, options: Options): Options {
  const clash = urlOptions?.find((name) => givenOption(options, name) !== undefined);
  if (clash) throw optionError(`Option "${clash}" is set by the path or URL; change it there.`);
  return resolveOptions(options);
}

export function lowerCased(options: Options): Options {
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [name.toLowerCase(), value]));
}
