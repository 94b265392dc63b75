import { connector as clickhouse } from "@vecferry/clickhouse/connector";
import type { Connector, Loadable } from "@vecferry/core/connector";
import { connector as files } from "@vecferry/files/connector";
import { connector as pgvector } from "@vecferry/pgvector/connector";
import { connector as grpcReader } from "@vecferry/reader-grpc/connector";
import { connector as httpReader } from "@vecferry/reader-http/connector";
import { connector as grpcWriter } from "@vecferry/writer-grpc/connector";
import { connector as httpWriter } from "@vecferry/writer-http/connector";

/** These entries are small. Each imports its source and its sink only when a job asks for them. */
const connectors: Connector[] = [files, grpcReader, grpcWriter, httpReader, httpWriter, clickhouse, pgvector];

/** The connector that takes every text that is not a URL. */
export const PATH_CONNECTOR = files.name;

/** The built-in connectors, then the plug-ins. Two entries share a name if one reads and the other writes. */
export function listConnectors(): readonly Connector[] {
  return [...connectors];
}

export function addConnector(connector: Connector): void {
  if (!connectors.includes(connector)) connectors.push(connector);
}

/** The entries that have a name, the latest first, so that a plug-in stands in for a built-in of the same name. */
export function connectorsNamed(name: string): Connector[] {
  return connectors.filter((each) => each.name === name).reverse();
}

/** The value of a connector's `source`, `sink`, `server` or `spark`, which may have to be imported first. */
export async function load<T extends object>(loadable: Loadable<T>): Promise<T> {
  return typeof loadable === "function" ? loadable() : loadable;
}
