import { scan, VecferryError } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { CopySettings } from "./options.ts";
import { describeVerification, type Verification } from "./verification.ts";
import { verify } from "./verify.ts";

function isNotFound(error: unknown): boolean {
  return error instanceof VecferryError && error.code === "not_found";
}

/**
 * Before a copy: refuses one that could not be verified, and tells whether the target has rows of its own. If it
 * has none, any extra row afterwards is one that the copy doubled.
 */
export async function prepareVerify(
  settings: CopySettings,
  schema: Schema,
  signal: AbortSignal,
): Promise<boolean> {
  const { to, verify: target, mode, transform } = settings;

  try {
    if (!transform) await to.expectation?.(schema, { signal });
  } catch (error) {
    if (error instanceof VecferryError && error.code === "unsupported") throw error;
  }
  if (!target || mode !== "append") return false;

  try {
    for await (const _ of scan(target, { limit: 1, shape: "open", signal, onReject() {} })) return true;
    return false;
  } catch (error) {
    if (isNotFound(error)) return false;
    throw error;
  }
}

interface Copied {
  written: number;
  rejected: number;
  /** That of the rows which the sink got. */
  schema: Schema;
  hadRows: boolean;
}

/** After a copy: rejected rows are rightly missing from the target, and any other difference fails the job. */
export async function verifyCopy(settings: CopySettings, copied: Copied): Promise<Verification | undefined> {
  const { from, to, verify: target, columns, filters, limit, transform, signal, on_progress } = settings;
  const { written, rejected, hadRows } = copied;
  if (!target) return undefined;

  const selection = { from, columns, filters, limit, transform, schema: transform && copied.schema };
  let report: Verification;
  try {
    report = await verify({ ...selection, to: target, sink: to, allow_extra: hadRows, signal, on_progress });
  } catch (cause) {
    // Without a row to go by, a sink may create no target.
    if (written === 0 && isNotFound(cause)) return undefined;
    const error = VecferryError.from(cause);
    const remedy = "There is no need to copy again; run verify by itself.";
    throw error.amend(`The copy finished, but it was not verified. ${error.message} ${remedy}`, { written });
  }

  const { missing, different, extra } = report;
  if (missing.count <= rejected && different.count === 0 && (hadRows || extra.count === 0))
    return { ...report, ok: true };

  const message = `The copy finished, but the target does not match the source.\n${describeVerification(report)}`;
  throw new VecferryError("mismatch", message, { written, cause: report });
}
