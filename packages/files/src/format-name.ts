import { VecferryError } from "@vecferry/core";

export const FORMAT_NAMES = ["parquet", "arrow", "arrows", "jsonl", "json", "csv", "tsv"] as const;

export type FormatName = (typeof FORMAT_NAMES)[number];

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
  return formatNamed(/\.(\w+?)(?:\.gz|\.gzip)?[\\/]*$/i.exec(path)?.[1] ?? "");
}

export function isGzipPath(path: string): boolean {
  return /\.(gz|gzip)[\\/]*$/i.test(path);
}

const FOREIGN: readonly [string, string][] = [
  ["PK\x03\x04", "it is a zip archive or an Excel workbook; unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "it is an Excel workbook; save the sheet as CSV"],
  ["\x28\xb5\x2f\xfd", "it is compressed with zstd; unpack it, or pipe it in with zstd -dc"],
  ["BZh91AY", "it is compressed with bzip2; unpack it, or pipe it in with bzip2 -dc"],
  ["\xfd7zXZ", "it is compressed with xz; unpack it, or pipe it in with xz -dc"],
  ["\x93NUMPY", "it is a NumPy array; save it as Parquet, with a column of ids"],
  ["FEA1", "it is Feather version 1; save it as version 2"],
  ["version https://git-lfs", "it is a Git LFS pointer, not the data; run git lfs pull"],
];

/** The format that a file's first bytes prove. Throws for one that is known and cannot be read. */
export function formatOfMagic(head: Buffer): FormatName | undefined {
  const start = head.toString("latin1", 0, 32);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they tell Parquet from a column named PAR1
  if (/^PAR[1E][\x00-\x08\x0e-\x1f]/.test(start)) return "parquet";
  if (start.startsWith("ARROW1\0")) return "arrow";
  if (start.startsWith("\xff\xff\xff\xff")) return "arrows";

  const foreign = FOREIGN.find(([magic]) => start.startsWith(magic));
  if (foreign) throw new VecferryError("unsupported", foreign[1]);
  return undefined;
}

/** A guess for text without a telling name. */
export function formatOfText(head: Buffer): FormatName {
  const start = head.toString("latin1", 0, 1024).replace(/[\s\0\xef\xbb\xbf\xfe\xff]/g, "");
  return /^(\{|\[[{\]]|$)/.test(start) ? "json" : "csv";
}
