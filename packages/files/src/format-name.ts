export const FORMAT_NAMES = ["parquet", "arrow", "arrows", "jsonl", "json", "csv", "tsv"] as const;

export type FormatName = (typeof FORMAT_NAMES)[number];

/** The formats that can be read. NumPy's cannot be written, since it holds vectors and nothing else. */
export type SourceFormatName = FormatName | "npy";

const SYNONYMS = new Map<string, FormatName>([
  ["pq", "parquet"],
  ["parq", "parquet"],
  ["feather", "arrow"],
  ["ipc", "arrow"],
  ["ndjson", "jsonl"],
  ["jsonlines", "jsonl"],
  ["tab", "tsv"],
]);

export function formatNamed(word: string): FormatName | undefined {
  const lower = word.trim().toLowerCase();
  return FORMAT_NAMES.find((name) => name === lower) ?? SYNONYMS.get(lower);
}

export function formatOfPath(path: string): FormatName | undefined {
  return formatNamed(/\.(\w+?)(?:\.gz|\.gzip|\.zst|\.zstd)?[\\/]*$/i.exec(path)?.[1] ?? "");
}

/** A compression around a whole file. */
export type Packing = "gzip" | "zstd";

export function packingOfPath(path: string): Packing | undefined {
  if (/\.(gz|gzip)[\\/]*$/i.test(path)) return "gzip";
  return /\.zstd?[\\/]*$/i.test(path) ? "zstd" : undefined;
}
