import { describeOptions, getKey, type OptionDescription } from "@vecferry/core";
import { type ConnectorName, SINKS, type Side, SOURCES } from "./connectors.ts";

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

async function describeSide({ load, defaults, located }: Side<unknown>): Promise<OptionDescription[]> {
  return describeOptions((await load()).schema)
    .filter(({ name }) => !located.includes(name))
    .map((option) => ({ ...option, default: getKey(defaults, option.name) ?? option.default }));
}
