import { systemCode, VecferryError } from "@vecferry/core";

const CAUSES: Record<string, string> = {
  ENOSPC: "The disk is full.",
  EDQUOT: "The disk quota is used up.",
  EFBIG: "The file is larger than the system allows.",
};

/** Translates a failure of the file system. `action` reads as in "Cannot write the checkpoint x". */
export function fileError(error: unknown, action: string): VecferryError {
  if (error instanceof VecferryError) return error;

  const code = systemCode(error);
  const remedy = CAUSES[code] ?? "Check the path and its permissions.";
  return new VecferryError("io", `Cannot ${action} (${code || String(error)}). ${remedy}`, { cause: error });
}
