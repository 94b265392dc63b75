export { type ChosenMapping, chooseMapping, wantsSample } from "./choose-mapping.ts";
export { type ConnectorDescription, describeConnectors, optionNames } from "./describe-connectors.ts";
export { openSink, openSource, openTarget } from "./open.ts";
export { type Locator, parseLocator } from "./parse-locator.ts";
export { type Options, resolveOptions } from "./resolve-options.ts";
export { listServer, openCatalog, type ServerEntry } from "./server.ts";
