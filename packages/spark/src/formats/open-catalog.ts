import { VecferryError } from "@vecferry/core";
import type { SparkCatalog, SparkTableName } from "@vecferry/core/connector";
import type { Channel, TableName, Target } from "../worker/protocol.ts";
import { openFormat } from "./open-format.ts";
import { optionsFor } from "./options-for.ts";

export async function openCatalog(target: Target, { signal, onNotice }: Channel): Promise<SparkCatalog> {
  const format = await openFormat({ ...target, table: undefined });
  if (!format.catalog) throw new VecferryError("unsupported", `The format ${target.format} has no catalog.`);

  return format.catalog(await optionsFor(format, "source", onNotice), signal);
}

/** Spark's namespaces have any number of levels, and ours have one. */
export async function namespaceName(catalog: SparkCatalog, levels: readonly string[]): Promise<string> {
  if (levels.length > 1) {
    throw new VecferryError(
      "not_found",
      `There is no namespace ${levels.join(".")}: a namespace has one level.`,
    );
  }
  return levels[0] ?? catalog.defaultNamespace();
}

export async function tableName(
  catalog: SparkCatalog,
  { namespace, name }: TableName,
): Promise<SparkTableName> {
  return { namespace: await namespaceName(catalog, namespace), name };
}
