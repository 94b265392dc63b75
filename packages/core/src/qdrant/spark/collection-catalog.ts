import type { Options } from "../../connector/connector.ts";
import type { SparkCatalog } from "../../connector/spark.ts";
import { connectionOptions } from "../connection-options.ts";
import type { ReaderApi } from "../read/reader-api.ts";

/** Qdrant has no databases, and Spark needs one to put tables in. */
const NAMESPACE = "default";

/**
 * A server's collections and aliases as Spark tables. `options` are a reader's.
 * @internal
 */
export function collectionCatalog(
  { listCollections }: Pick<ReaderApi, "listCollections">,
  options: Options,
): SparkCatalog {
  const server = Object.entries(options).filter(
    ([name]) => name === "endpoint" || name === "max_retries" || name in connectionOptions,
  );

  const listTables = async () => {
    const collections = await listCollections(Object.fromEntries(server) as never);
    return collections.flatMap(({ name, aliases }) => [name, ...aliases]).sort();
  };

  return {
    defaultNamespace: async () => NAMESPACE,
    listNamespaces: async () => [NAMESPACE],
    listTables,
    keyColumns: ["id", "shard_key"],

    async describeTable({ namespace, name }) {
      const exists = namespace === NAMESPACE && (await listTables()).includes(name);
      return exists ? { properties: {}, partitionColumns: [] } : undefined;
    },
  };
}
