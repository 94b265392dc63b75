import { describeOptions, getKey, type OptionDescription } from "@vecferry/core";
import type { Connector, UrlForm } from "@vecferry/core/connector";
import { locate } from "./parse-locator.ts";
import { connectorsNamed, listConnectors } from "./registry.ts";
import { findSide, type Side } from "./sides.ts";

export interface ConnectorDescription {
  connector: string;
  schemes: readonly string[];
  /** How its URLs are written. */
  urlForms: readonly UrlForm[];
  source: OptionDescription[];
  sink: OptionDescription[];
}

/** The options that go with each kind of locator, with the defaults that apply here. It loads every connector. */
export function describeConnectors(): Promise<ConnectorDescription[]> {
  const names = new Set(listConnectors().map(({ name }) => name));

  return Promise.all(
    [...names].map(async (name) => {
      const connectors = connectorsNamed(name);
      const { urlForms, schemes } = connectors[0] as Connector;
      return {
        connector: name,
        schemes,
        urlForms: urlForms ?? schemes.map((scheme) => ({ form: `${scheme}://…` })),
        source: await describeSide(connectors, "source"),
        sink: await describeSide(connectors, "sink"),
      };
    }),
  );
}

/** The name of every option that one side of a locator's connector has. It loads only that side. */
export async function optionNames(text: string, side: "source" | "sink"): Promise<string[]> {
  const definition = await findSide(locate(text).connectors, side);
  return Object.keys(definition?.schema.shape ?? {});
}

async function describeSide(connectors: readonly Connector[], side: Side): Promise<OptionDescription[]> {
  const definition = await findSide(connectors, side);
  if (!definition) return [];

  const { schema, defaults = {}, urlOptions = [] } = definition;
  return describeOptions(schema)
    .filter(({ name }) => !urlOptions.includes(name))
    .map((option) => ({ ...option, default: getKey(defaults, option.name) ?? option.default }));
}
