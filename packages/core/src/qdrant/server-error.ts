import type { Peer } from "../network-error.ts";
import { type ErrorCode, VecferryError } from "../vecferry-error.ts";

/** A refusal as either transport reports it. */
export interface Refusal {
  /** What its status means by itself. */
  code: ErrorCode;
  /** The status for people: `HTTP 404`, `gRPC NOT_FOUND`. */
  status: string;
  /** The server's own words, with secrets removed. */
  reason: string;
  retryAfter?: number;
}

/** Refusals that Qdrant sends under a general status, told apart by their words. */
const BY_REASON: readonly [RegExp, ErrorCode][] = [
  [/larger than rate limiter capacity|Limit exceeded \d+ > \d+ for "(upsert )?limit"/, "too_large"],
  [/larger than allowed|payload has exceeded limit|message (length too large|larger than max)/i, "too_large"],
  [/already exists/, "already_exists"],
  [/failed to decode Protobuf|No space left on device|Insufficient storage/i, "refused"],
];

const REMEDIES: Partial<Record<ErrorCode, string>> = {
  unauthenticated: "Check the api_key option.",
  permission_denied: "Use an api_key that allows this.",
};

export function serverError(
  address: string,
  { code: plain, status, reason, retryAfter }: Refusal,
): VecferryError {
  const code = BY_REASON.find(([pattern]) => pattern.test(reason))?.[1] ?? plain;
  const words = reason.replace(/\s+/g, " ").trim().slice(0, 500);
  const sentence = words === "" ? "." : `: ${words}${/[.!?]$/.test(words) ? "" : "."}`;
  const remedy = /Collection .* doesn't exist/.test(reason) ? "Check the collection's name." : REMEDIES[code];

  const message = `Qdrant at ${address} answered ${status}${sentence}${remedy ? ` ${remedy}` : ""}`;
  return new VecferryError(code, message, { retryAfter });
}

/** What an HTTP status means. A gateway answers a gRPC call with these too. */
export function codeForHttpStatus(status: number): ErrorCode {
  const codes: Record<number, ErrorCode> = {
    401: "unauthenticated",
    403: "permission_denied",
    404: "not_found",
    405: "unsupported",
    408: "timeout",
    409: "already_exists",
    413: "too_large",
    429: "rate_limited",
    501: "unsupported",
    504: "timeout",
    505: "refused",
    507: "refused",
  };
  return codes[status] ?? (status >= 500 ? "unavailable" : "refused");
}

/** Redirects are never followed: the key would go to wherever they point. */
export const REDIRECT_REASON = "a redirect, which is not followed; give the final address";

/** An answer that is cut or is not what the call returns. The next one may be whole. */
export function malformedAnswer(address: string, detail: string): VecferryError {
  return new VecferryError("unavailable", `Qdrant at ${address} sent a cut or malformed answer (${detail}).`);
}

export function timeoutError(address: string, seconds: number): VecferryError {
  return new VecferryError(
    "timeout",
    `Qdrant at ${address} did not answer within ${seconds} s; raise the timeout option if it is only busy.`,
  );
}

/**
 * An address without a port gets Qdrant's own, even under `https`, where many people expect 443. This adds that
 * remedy to the error of a connection that was never made.
 */
export function withPortHint(error: VecferryError, url: URL, { reached }: Peer): VecferryError {
  const usesDefault = url.protocol === "https:" && ["6333", "6334"].includes(url.port);
  if (reached || !usesDefault || !["unreachable", "unavailable", "timeout"].includes(error.code))
    return error;

  const hint = `An address without a port means port ${url.port}. For the usual HTTPS port, write ${url.hostname}:443.`;
  return error.amend(`${error.message} ${hint}`);
}

export function answerTooLarge(address: string, maxBytes: number): VecferryError {
  return new VecferryError("too_large", `Qdrant at ${address} sent an answer of over ${maxBytes} bytes.`);
}

/** A write that we waited for can still end without being applied, for example when the wait times out. */
export function requireCompleted(address: string, status: unknown): void {
  if (status === "completed") return;
  throw new VecferryError(
    "unavailable",
    `Qdrant at ${address} did not complete a write (status: ${status}).`,
  );
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is VecferryError {
  return error instanceof VecferryError && codes.includes(error.code);
}

/** For `catch`: gives undefined for errors with one of the codes, and throws any other on. */
export function tolerate(...codes: ErrorCode[]): (error: unknown) => undefined {
  return (error) => {
    if (hasCode(error, ...codes)) return undefined;
    throw error;
  };
}

export function isMissingCollection(error: unknown): error is VecferryError {
  return hasCode(error, "not_found") && /doesn't exist/.test(error.message);
}

/** For `catch`: gives undefined if the API key, a gateway or an older server does not allow the call. */
export function ifWithheld(error: unknown): undefined {
  if (isMissingCollection(error)) throw error;
  return tolerate("not_found", "permission_denied", "unsupported")(error);
}

/** Runs a decoder. Whatever it throws means that the answer is malformed, unless a limit of ours was met. */
export function decoding<T>(address: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw hasCode(error, "limit_exceeded") ? error : malformedAnswer(address, (error as Error).message);
  }
}
