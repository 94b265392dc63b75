import type { Notice } from "./contract/notice.ts";

/** What went wrong, in terms of what the caller can do about it. */
export type ErrorCode =
  | "invalid_option"
  | "invalid_row"
  | "invalid_schema"
  | "corrupt_input"
  | "limit_exceeded"
  | "not_found"
  | "already_exists"
  | "unauthenticated"
  | "permission_denied"
  | "unreachable"
  | "unavailable"
  | "timeout"
  | "rate_limited"
  | "too_large"
  | "refused"
  | "unsupported"
  | "mismatch"
  | "io"
  | "aborted"
  | "internal";

export interface ErrorDetails {
  cause?: unknown;
  /** The same call may succeed later. Defaults to true for `unavailable`, `timeout` and `rate_limited`. */
  transient?: boolean;
  /** Seconds that the server asked us to wait. */
  retryAfter?: number;
  /** The number of the row at fault, counted from 1. */
  row?: number;
  column?: string;
  /** Rows that the target had confirmed when the job stopped. */
  written?: number;
  /** The notices that the job had given when it stopped. */
  notices?: Notice[];
}

const BRAND = Symbol.for("vecferry.error");
const TRANSIENT: readonly ErrorCode[] = ["unavailable", "timeout", "rate_limited"];

/** The one error class of every vecferry package. Its message names the cause and the remedy. */
export class VecferryError extends Error {
  override readonly name = "VecferryError";
  readonly code: ErrorCode;
  readonly transient: boolean;
  declare readonly retryAfter?: number;
  declare readonly row?: number;
  declare readonly column?: string;
  declare readonly written?: number;
  declare readonly notices?: Notice[];

  constructor(code: ErrorCode, message: string, { cause, transient, ...facts }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.transient = transient ?? TRANSIENT.includes(code);
    Object.assign(this, Object.fromEntries(Object.entries(facts).filter(([, fact]) => fact !== undefined)));
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** A program may hold both the ESM and the CommonJS build; `instanceof` works across them. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return typeof value === "object" && value !== null && BRAND in value;
  }

  /** Returns our own errors as they are, and wraps any other under `code`. */
  static from(error: unknown, code: ErrorCode = "internal"): VecferryError {
    if (error instanceof VecferryError) return error;

    const message = error instanceof Error ? error.message : String(error);
    const aborted = error instanceof Error && error.name === "AbortError";
    return new VecferryError(aborted ? "aborted" : code, message, { cause: error });
  }

  /** The same error with another message and further details. */
  amend(message: string, details: ErrorDetails = {}): VecferryError {
    const { cause, transient, retryAfter, row, column, written, notices } = this;
    const own = { cause, transient, retryAfter, row, column, written, notices };
    return new VecferryError(this.code, message, { ...own, ...details });
  }
}

/**
 * The error for work that `signal` has stopped.
 * @internal
 */
export function abortedError(signal: AbortSignal): VecferryError {
  if (signal.reason instanceof VecferryError) return signal.reason;
  return new VecferryError("aborted", "The job was aborted.", { cause: signal.reason });
}

/** Throws an error with the code `aborted`, or the signal's own `VecferryError`, once the signal has fired. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortedError(signal);
}
