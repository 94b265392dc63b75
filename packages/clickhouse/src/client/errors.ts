import { type ErrorCode, parseRetryAfter, systemCode, VecferryError } from "@vecferry/core";

/** By the name that ends the server's message. Any other exception is `refused`. */
const EXCEPTIONS: Partial<Record<ErrorCode, readonly string[]>> = {
  not_found: ["UNKNOWN_TABLE", "UNKNOWN_DATABASE"],
  already_exists: ["TABLE_ALREADY_EXISTS", "DATABASE_ALREADY_EXISTS"],
  unauthenticated: ["AUTHENTICATION_FAILED", "REQUIRED_PASSWORD", "UNKNOWN_USER", "WRONG_PASSWORD"],
  permission_denied: ["ACCESS_DENIED", "READONLY", "DATABASE_ACCESS_DENIED", "SETTING_CONSTRAINT_VIOLATION"],
  rate_limited: ["TOO_MANY_SIMULTANEOUS_QUERIES"],
  unavailable: [
    "ALL_CONNECTION_TRIES_FAILED",
    "CANNOT_ASSIGN_ALTER",
    "CANNOT_SCHEDULE_TASK",
    "KEEPER_EXCEPTION",
    "MEMORY_LIMIT_EXCEEDED",
    "NETWORK_ERROR",
    "NO_FREE_CONNECTION",
    "NO_ZOOKEEPER",
    "QUERY_WITH_SAME_ID_IS_ALREADY_RUNNING",
    "SOCKET_TIMEOUT",
    "TABLE_IS_READ_ONLY",
    "TOO_FEW_LIVE_REPLICAS",
    "TOO_MANY_PARTS",
    "UNKNOWN_STATUS_OF_INSERT",
    "UNSATISFIED_QUORUM_FOR_PREVIOUS_WRITE",
  ],
};

/** For answers that come from a gateway, not from ClickHouse. */
const STATUSES: Record<number, ErrorCode> = {
  401: "unauthenticated",
  403: "permission_denied",
  408: "timeout",
  413: "too_large",
  429: "rate_limited",
  500: "unavailable",
  502: "unavailable",
  503: "unavailable",
  504: "timeout",
};

const EXCEPTION = /Code: \d+[.,] [\w.() =]*(?:DB::\w*Exception|DB::Exception): (.*)/s;
const MAX_MESSAGE_LENGTH = 1500;

function shorten(text: string): string {
  const line = text.replace(/\s+/g, " ").trim();
  const half = MAX_MESSAGE_LENGTH / 2;
  return line.length > MAX_MESSAGE_LENGTH ? `${line.slice(0, half)} … ${line.slice(-half)}` : line;
}

/** The error for an exception that ClickHouse wrote into `text`. `systemCode` gives its name. */
export function exceptionError(text: string): VecferryError | undefined {
  const message = EXCEPTION.exec(text)?.[1]?.replace(/ \(version \d.*/s, "");
  if (message === undefined) return undefined;

  const name = [...message.matchAll(/\(([A-Z][A-Z\d_]+)\)/g)].at(-1)?.[1] ?? "";
  const code = Object.entries(EXCEPTIONS).find(([, names]) => names.includes(name))?.[0] ?? "refused";
  const detail = code === "unauthenticated" ? `the user or password is wrong (${name})` : shorten(message);

  return new VecferryError(
    code as ErrorCode,
    `ClickHouse says: ${detail.replace(/\.(?= \([A-Z\d_]+\))/, "").replace(/\.?$/, ".")}`,
    {
      cause: Object.assign(new Error(name), { code: name }),
    },
  );
}

export function statusError(
  server: string,
  status: number,
  text: string,
  retryAfter?: string,
): VecferryError {
  const isRedirect = status >= 300 && status < 400;
  const remedy = isRedirect
    ? " Redirects are not followed; give the final address."
    : status === 413
      ? " Lower batch_bytes."
      : "";

  const said = isRedirect || text.trim() === "" ? "" : `: ${shorten(text).slice(0, 300)}`;
  return new VecferryError(STATUSES[status] ?? "refused", `${server} answered ${status}${said}.${remedy}`, {
    retryAfter: parseRetryAfter(retryAfter),
  });
}

/** The server cannot have begun the statement, so it is safe to send again whatever it does. */
export function neverRan(error: VecferryError): boolean {
  return (
    error.code === "rate_limited" || ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN"].includes(systemCode(error))
  );
}
