import {
  childFields,
  getKey,
  isList,
  isListType,
  isRecord,
  itemField,
  optionError,
  type Row,
  resolvePath,
  suggestion,
} from "@vecferry/core";
import { describedCollection, vectorSpecs } from "@vecferry/core/qdrant";
import { DataType, type Field, type Schema } from "apache-arrow";
import type { NewColumn, VectorIndex } from "../options.ts";
import { quoteName, quoteText } from "../sql-text.ts";
import { type Column, toColumn } from "../types/column.ts";
import type { TableNote } from "../types/table-note.ts";

/** What is known of the rows that a table is made for. */
export interface Input {
  schema?: Schema;
  sample?: readonly Row[];
}

/** A list of floats: a column, or an element of a Tuple. */
interface VectorColumn {
  /** Its names in ClickHouse. */
  names: string[];
  /** Its names in the input. */
  path: string[];
}

const DISTANCES: Record<string, string> = {
  cosine: "cosineDistance",
  cosinedistance: "cosineDistance",
  euclid: "L2Distance",
  l2: "L2Distance",
  l2distance: "L2Distance",
  dot: "dotProduct",
  dotproduct: "dotProduct",
};

/** The function that ClickHouse has for a distance of this name. */
function distanceFunction(name: string): string | undefined {
  return getKey(DISTANCES, name.toLowerCase());
}

/** The INDEX elements for the option `vector_index`. An index without a column stands for every vector column. */
export function vectorIndexSql(
  indexes: readonly VectorIndex[],
  table: { columns: readonly Pick<NewColumn, "name" | "type">[]; note?: TableNote },
  input: Input,
): string[] {
  const vectors = table.columns
    .filter(({ type }) => /Array\((B?Float\d+)\)/.test(type))
    .flatMap(({ name, type }) =>
      vectorsIn(toColumn(name, type, { note: getKey(table.note?.children ?? {}, name) })),
    );

  return indexes.flatMap((index) =>
    chooseColumns(index, vectors).map((vector) => {
      const known = describeVector(vector, input);
      const label = vector.path.join(".");

      const dimensions = index.dimensions ?? known.dimensions;
      if (!dimensions) {
        throw optionError(
          `The size of the vectors in "${label}" is not known. Give it as vector_index={"column":"${label}","dimensions":768}.`,
        );
      }
      const distance = distanceFunction(index.distance ?? known.distance ?? "cosine");
      if (!distance) {
        throw optionError(
          `ClickHouse has no index for the distance ${known.distance} of "${label}". Give a "distance" in vector_index.`,
        );
      }

      const name = quoteName(`${vector.names.join("_")}_index`);
      const type = `vector_similarity('hnsw', ${quoteText(distance)}, ${dimensions})`;
      return `INDEX ${name} ${vector.names.map(quoteName).join(".")} TYPE ${type}`;
    }),
  );
}

function vectorsIn({ name, field, children }: Column): VectorColumn[] {
  if (DataType.isList(field.type)) {
    return DataType.isFloat(itemField(field.type).type) ? [{ names: [name], path: [field.name] }] : [];
  }

  const isSparse = children.some((child) => child.name === "indices");
  if (!DataType.isStruct(field.type) || isSparse) return [];
  return children
    .flatMap(vectorsIn)
    .map((inner) => ({ names: [name, ...inner.names], path: [field.name, ...inner.path] }));
}

function chooseColumns({ column }: VectorIndex, vectors: readonly VectorColumn[]): readonly VectorColumn[] {
  const labels = vectors.map(({ path }) => path.join("."));

  if (column === undefined) {
    // In an export of a collection, the payload may hold lists of floats that are no vectors.
    const ofCollection = vectors.filter(({ path }) => path[0] === "vector");
    if (ofCollection.length > 0) return ofCollection;
    if (vectors.length === 1) return vectors;

    const choice =
      vectors.length === 0
        ? "has no list of floats"
        : `has several lists of floats; name one of ${labels.join(", ")}`;
    throw optionError(`Option "vector_index" needs a vector column, and the table ${choice}.`);
  }

  const found = vectors.filter(
    (_, at) => labels[at] === column || labels[at] === resolvePath(column).join("."),
  );
  if (found.length > 0) return found;
  throw optionError(
    `Option "vector_index" names "${column}", which is not a list of floats.${suggestion(column, labels)}`,
  );
}

/** A size from the first rows is only a claim, but the index then rejects each row that has another. */
function describeVector({ path }: VectorColumn, { schema, sample = [] }: Input) {
  const collection = schema && describedCollection(schema);
  const params =
    collection && path[0] === "vector"
      ? vectorSpecs(collection.config).get(path[1] ?? "")?.params
      : undefined;

  let fields: readonly Field[] = schema?.fields ?? [];
  let type: DataType | undefined;
  let values: unknown[] = [...sample];
  for (const name of path) {
    type = fields.find((field) => field.name === name)?.type;
    fields = type && !isListType(type) ? childFields(type) : [];
    values = values.map((value) => (isRecord(value) ? getKey(value, name) : undefined));
  }

  const declared = DataType.isFixedSizeList(type) ? type.listSize : undefined;
  return {
    dimensions: declared ?? (Number(params?.size) || commonestLength(values)),
    distance: params?.distance?.toString(),
  };
}

function commonestLength(values: readonly unknown[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) {
    if (isList(value) && value.length > 0) counts.set(value.length, (counts.get(value.length) ?? 0) + 1);
  }
  return [...counts].sort(([, left], [, right]) => right - left)[0]?.[0];
}
