import { option, rowsText, VecferryError } from "@vecferry/core";

/** How many rows a job may reject: a number of them, or a share of the rows that it reads. */
export type RejectLimit = { rows: number } | { percent: number };

export const rejectLimitOption = () =>
  option.custom<number | string, RejectLimit>(
    'a whole number of rows, or a share such as "0.5%"',
    (value) => {
      const text = String(value).trim();
      if (/^\d+$/.test(text)) return { rows: Number(text) };

      const percent = /^(\d+\.?\d*|\.\d+) ?%$/.test(text) ? Number.parseFloat(text) : Number.NaN;
      return percent <= 100 ? { percent } : undefined;
    },
  );

/**
 * The error for a job that has rejected too many rows, if it has. A share is judged only against `total`, the number
 * of all its rows, because the bad rows may all come first.
 */
export function rejectLimitError(
  limit: RejectLimit | undefined,
  { rejected, total = Infinity, last }: { rejected: number; total?: number; last?: string },
): VecferryError | undefined {
  if (!limit || rejected === 0) return undefined;

  const allowed = "rows" in limit ? limit.rows : limit.percent && (limit.percent * total) / 100;
  // The product may fall just short of a whole number, as that of 0.57% and 10,000 does.
  if (rejected <= allowed * (1 + 1e-12)) return undefined;

  const bound = "rows" in limit ? String(limit.rows) : `${limit.percent}%`;
  const share = "percent" in limit && total < Infinity ? ` of ${total.toLocaleString("en-US")}` : "";
  const problem = `The job has rejected ${rowsText(rejected)}${share}, and max_rejects allows ${bound}.`;
  return new VecferryError(
    "refused",
    last === undefined ? problem : `${problem} The last was this one. ${last}`,
  );
}
