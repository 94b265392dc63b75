import { systemCode } from "./network-error.ts";
import { type ErrorCode, VecferryError } from "./vecferry-error.ts";

const SYSTEM_ERRORS: Record<string, [ErrorCode, string]> = {
  ENOENT: ["not_found", "there is no such file or folder"],
  ENOTDIR: ["not_found", "a part of the path is not a folder"],
  EACCES: ["permission_denied", "permission is denied"],
  EPERM: ["permission_denied", "permission is denied"],
  EROFS: ["permission_denied", "the file system is read-only"],
  ENOSPC: ["io", "the disk is full; free some space and run the job again"],
  EDQUOT: ["io", "the disk quota is used up; free some space and run the job again"],
  EFBIG: ["io", "the file is larger than the file system or ulimit allows"],
  EPIPE: ["io", "the reader has closed the pipe"],
};

/**
 * Translates any failure to read or write a file, and puts the file's name in front.
 * @internal
 */
export function fileError(error: unknown, action: "read" | "write", name: string): VecferryError {
  const ours = VecferryError.from(error, "io");
  if (ours.code === "aborted" || ours.row !== undefined || ours.message.startsWith("Cannot ")) return ours;

  const system = error instanceof VecferryError ? "" : systemCode(error);
  const [code, problem] = system.startsWith("Z_")
    ? (["corrupt_input", `the gzip data is cut short or damaged (${ours.message})`] as const)
    : (SYSTEM_ERRORS[system] ?? [ours.code, ours.message.replace(/^The /, "the ").replace(/\.$/, "")]);

  const message = `Cannot ${action} ${name}: ${problem}${problem.endsWith("?") ? "" : "."}`;
  return new VecferryError(code, message, { cause: ours.cause, column: ours.column });
}

/**
 * The same for a file that the job keeps for itself, such as a checkpoint. Its code is always `io`, so that it
 * cannot be taken for a source or target that is missing or forbidden.
 * @internal
 */
export function workFileError(error: unknown, action: "read" | "write", name: string): VecferryError {
  if (error instanceof VecferryError) return error;
  return new VecferryError("io", fileError(error, action, name).message, { cause: error });
}
