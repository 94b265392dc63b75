import { fileError, LIMITS, VecferryError } from "@vecferry/core";

const MIB = 1024 * 1024;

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
