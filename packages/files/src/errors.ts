import { LIMITS, systemCode, VecferryError } from "@vecferry/core";

const MIB = 1024 * 1024;

const SYSTEM_ERRORS: Record<string, [VecferryError["code"], string]> = {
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

/** Translates any failure to read or write a file, and puts the file's name in front. */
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

/** Runs one step of I/O under `fileError`. */
export async function onFile<T>(action: "read" | "write", name: string, step: () => Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    throw fileError(error, action, name);
  }
}

export function corrupt(problem: string): VecferryError {
  return new VecferryError("corrupt_input", problem);
}

export function rowTooLong(subject: string, hint = ""): VecferryError {
  const problem = `${subject} is longer than the limit of ${LIMITS.rowBytes / MIB} MiB for a row`;
  return new VecferryError("limit_exceeded", problem + hint);
}

/** Refuses to hold more than `LIMITS.blockBytes` at once. */
export function checkBlock(bytes: number, subject: string): number {
  if (bytes <= LIMITS.blockBytes) return bytes;
  const problem = `${subject} takes more than the limit of ${LIMITS.blockBytes / MIB} MiB once decoded`;
  throw new VecferryError("limit_exceeded", problem);
}
