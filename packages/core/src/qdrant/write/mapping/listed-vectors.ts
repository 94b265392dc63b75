import { optionError } from "../../../options/parse-options.ts";
import type { VectorKind } from "../../point.ts";
import type { MappingOptions } from "./mapping-options.ts";

export interface VectorColumn {
  column: string;
  /** For a sparse vector in two columns. */
  indexColumn?: string;
  name: string;
  /** Undefined when the column may hold any vector, or an object of named ones. */
  kind?: VectorKind;
  /** A row without it is an error. */
  required: boolean;
}

/** The vectors that qdrant-spark's options name. Throws if the options contradict each other. */
export function listedVectors(options: MappingOptions): VectorColumn[] {
  type ListOption = {
    [Key in keyof MappingOptions]-?: MappingOptions[Key] extends string[] | undefined ? Key : never;
  }[keyof MappingOptions];

  const zip = (
    kind: VectorKind,
    fields: ListOption,
    names: ListOption,
    indexFields?: ListOption,
  ): VectorColumn[] => {
    const lists = indexFields ? [fields, indexFields, names] : [fields, names];
    const lengths = lists.map((list) => options[list]?.length ?? 0);
    if (new Set(lengths).size > 1) {
      throw optionError(
        `The options ${lists.join(" and ")} must have the same length, not ${lengths.join(" and ")}.`,
      );
    }

    return (options[fields] ?? []).map((column, at) => {
      const indexColumn = indexFields && options[indexFields]?.[at];
      const name = options[names]?.[at] as string;
      return {
        column,
        indexColumn: indexColumn === column ? undefined : indexColumn,
        name,
        kind,
        required: false,
      };
    });
  };

  if (
    options.sparse_vector_fields &&
    (options.sparse_vector_value_fields || options.sparse_vector_index_fields)
  ) {
    throw optionError(
      "Give sparse_vector_fields, or sparse_vector_value_fields with sparse_vector_index_fields, not both.",
    );
  }
  if (options.shard_key_field && options.shard_key_selector)
    throw optionError("Give shard_key_field or shard_key_selector, not both.");

  const { embedding_field: column, vector_name: name = "" } = options;
  const vectors: VectorColumn[] = [
    ...zip("dense", "vector_fields", "vector_names"),
    ...(options.sparse_vector_fields
      ? zip("sparse", "sparse_vector_fields", "sparse_vector_names")
      : zip("sparse", "sparse_vector_value_fields", "sparse_vector_names", "sparse_vector_index_fields")),
    ...zip("multi", "multi_vector_fields", "multi_vector_names"),
    ...(column ? [{ column, name, kind: "dense", required: name === "" } as const] : []),
  ];

  for (const vector of vectors) {
    const other = vectors.find((each) => each.name === vector.name && each.column !== vector.column);
    if (other)
      throw optionError(
        `The columns "${vector.column}" and "${other.column}" are both mapped to the vector "${vector.name}".`,
      );
  }
  return [...new Map(vectors.map((vector) => [vector.name, vector])).values()];
}
