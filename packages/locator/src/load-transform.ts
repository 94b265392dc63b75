import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { PlainRow, RowInput, SparkStruct } from "@vecferry/core";
import { optionError, VecferryError } from "@vecferry/core/connector";
import type { Schema } from "apache-arrow";
import { importUserModule } from "./user-module.ts";

export interface LoadedTransform {
  /** The absolute path of the module, which another process can load. */
  path: string;
  /** The module's default export, for the option `transform` of `copy` and `verify`. */
  transform(rows: PlainRow[], context: { signal?: AbortSignal }): RowInput | Promise<RowInput>;
  /** The module's export `schema`, which describes the rows that the transform gives. */
  schema?: string | SparkStruct | Schema;
  /** It changes when the module's own file does. */
  digest: string;
}

/** Imports the module that `--transform` names. */
export async function loadTransform(file: string, folder = process.cwd()): Promise<LoadedTransform> {
  const subject = `The transform "${file}"`;
  const { path, exports } = await importUserModule(file, folder, subject);
  if (typeof exports.default !== "function") {
    throw optionError(
      `${subject} has no function as its default export. Write: export default (rows) => rows.map(…)`,
    );
  }

  const transform = exports.default as LoadedTransform["transform"];
  return {
    path,
    async transform(rows, context) {
      try {
        return await transform(rows, context);
      } catch (cause) {
        // Left as it is, the error of the user's code would pass for a bug in vecferry.
        if (cause instanceof VecferryError) throw cause;
        const error = VecferryError.from(cause, "refused");
        throw error.amend(`${subject} failed: ${error.message}`);
      }
    },
    schema: exports.schema as LoadedTransform["schema"],
    digest: createHash("sha256").update(readFileSync(path)).digest("hex"),
  };
}
