import { VecferryError } from "@vecferry/core";
import { z } from "zod";

/** What a field had that its ClickHouse type cannot say. */
export interface FieldNote {
  /** Its own name, where ClickHouse does not allow that. */
  name?: string;
  metadata?: Record<string, string>;
  /** `binary`: a String of bytes. `naive`: a timestamp without a zone. */
  as?: "binary" | "naive";
  /** By their names in ClickHouse; `item` in a list, and `key` and `value` in a map's `entries`. */
  children?: Record<string, FieldNote>;
}

/** The last line of the comment of a table that we created. It lets the table read back as it was written. */
export type TableNote = Pick<FieldNote, "metadata" | "children">;

const VERSION = 1;
const LINE = /(?:^|\n)vecferry:(\d+) (\{.*\})$/s;

const fieldNote: z.ZodType<FieldNote> = z.lazy(() =>
  z.object({
    name: z.string().optional(),
    metadata: z.record(z.string(), z.string()).optional(),
    as: z.enum(["binary", "naive"]).optional(),
    children: z.record(z.string(), fieldNote).optional(),
  }),
);

export function joinComment(comment: string, note: TableNote): string {
  return `${comment && `${comment}\n`}vecferry:${VERSION} ${JSON.stringify(note)}`;
}

export function userComment(text: string): string {
  return text.replace(LINE, "");
}

/** The user's part of a table's comment, and our note if it has one. */
export function splitComment(text: string): { comment: string; note?: TableNote } {
  const match = LINE.exec(text);
  if (!match) return { comment: text };

  if (Number(match[1]) > VERSION) {
    throw new VecferryError("unsupported", "The table was created by a newer vecferry; upgrade to use it.");
  }
  try {
    // zod's own result would lack a column named __proto__.
    const note: TableNote = JSON.parse(match[2] as string);
    fieldNote.parse(note);
    return { comment: userComment(text), note };
  } catch (cause) {
    const remedy = "restore it, or remove that line with ALTER TABLE ... MODIFY COMMENT";
    throw new VecferryError(
      "corrupt_input",
      `vecferry's line in the table's comment is damaged; ${remedy}.`,
      { cause },
    );
  }
}
