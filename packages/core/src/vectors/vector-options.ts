import type { VectorColumns } from "../contract/sink.ts";
import { option } from "../options/option.ts";
import { VECTOR_ENCODINGS, type VectorEncoding } from "./vector-bytes.ts";

export const vectorEncodingOption = option
  .oneOf(VECTOR_ENCODINGS)
  .optional()
  .describe("what a vector's bytes or base64 hold: float32, float16, bfloat16, float64 or uint8");

/**
 * The options of a sink that has no vector options of its own.
 * @internal
 */
export const vectorColumnOptions = {
  vector_field: option
    .list()
    .optional()
    .describe(
      "columns whose text or bytes are vectors, or a pattern such as dim_* for one column a dimension",
    ),
  vector_encoding: vectorEncodingOption,
};

/**
 * What a sink with `vectorColumnOptions` sets as its `vectorColumns`.
 * @internal
 */
export function vectorColumnsOf(options: {
  vector_field?: readonly string[];
  vector_encoding?: VectorEncoding;
}): VectorColumns | undefined {
  const fields = options.vector_field?.length ? options.vector_field : undefined;
  return fields || options.vector_encoding ? { fields, encoding: options.vector_encoding } : undefined;
}
