const MIB = 1024 * 1024;

/** What every connector refuses, so that a wrong or damaged input cannot exhaust memory. */
export const LIMITS = {
  /** Bytes of one row: a line of text, a JSON element, a CSV record or an encoded point. */
  rowBytes: 64 * MIB,
  /** Elements and members of one row's lists and objects, each of which takes far more memory than its text. */
  rowValues: 2_000_000,
  /** Levels of lists and objects in one value. */
  depth: 128,
  /** Columns of a schema, nested fields included. */
  columns: 10_000,
  /** Bytes of one unit that must be held whole, after decompression: a page, a batch or an answer. */
  blockBytes: 1024 * MIB,
} as const;

/** Ends a sentence such as "the row holds". */
export const TOO_MANY_VALUES = "more than the limit of 2,000,000 values; split it into several rows";
