export { decodeVector } from "./decode-vector.ts";
export { losesDigitsInFloat32 } from "./float32-rounding.ts";
export { densify, type SparseEntries, sparseFromMap } from "./sparse-vector.ts";
export type { VectorEncoding } from "./vector-bytes.ts";
export { createVectorDecoder, type VectorDecoder } from "./vector-decoder.ts";
export { vectorColumnOptions, vectorColumnsOf } from "./vector-options.ts";
