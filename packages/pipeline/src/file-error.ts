import { systemCode, VecferryError } from "@vecferry/core";

/** Translates a failure of the file system. `action` reads as in "Cannot write the checkpoint x". */
export function fileError(error: unknown, action: string): VecferryError {
  if (error instanceof VecferryError) return error;

  const code = systemCode(error);
  const remedy = code === "ENOSPC" ? "The disk is full." : "Check the path and its permissions.";
  return new VecferryError("io", `Cannot ${action} (${code || String(error)}). ${remedy}`, { cause: error });
}
