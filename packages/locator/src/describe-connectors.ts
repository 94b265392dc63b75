import { describeOptions, getKey, type OptionDescription } from "@vecferry/core";
import { type ConnectorName, SINKS, type Side, SOURCES } from "./connectors.ts";
import { parseLocator } from "./parse-locator.ts";

export interface ConnectorDescription {
  connector: ConnectorName;
  source: OptionDescription[];
  sink: OptionDescription[];
}

/** The options that go with each kind of locator, with the defaults that apply here. It loads every connector. */
export function describeConnectors(): Promise<ConnectorDescription[]> {
  const names = Object.keys(SOURCES) as ConnectorName[];

  return Promise.all(
    names.map(async (connector) => ({
      connector,
      source: await describeSide(SOURCES[connector]),
      sink: await describeSide(SINKS[connector]),
    })),
  );
}

/** The name of every option that one end of a locator's connector has. It loads only that connector. */
export async function optionNames(text: string, end: "source" | "sink"): Promise<string[]> {
  const side = (end === "source" ? SOURCES : SINKS)[parseLocator(text).connector];
  return Object.keys((await side.load()).schema.shape);
}

async function describeSide({ load, defaults, located }: Side<unknown>): Promise<OptionDescription[]> {
  return describeOptions((await load()).schema)
    .filter(({ name }) => !located.includes(name))
    .map((option) => ({ ...option, default: getKey(defaults, option.name) ?? option.default }));
}
