import { networkError, type Peer, parseRetryAfter, redact, systemCode, VecferryError } from "@vecferry/core";
import { codeForHttpStatus, REDIRECT_REASON, serverError } from "@vecferry/core/qdrant";

export interface Endpoint {
  address: string;
  secrets: readonly (string | undefined)[];
}

/** A server that refuses a body this large closes the socket without reading it, and its answer is lost. */
const SUSPECT_BODY_BYTES = 1024 * 1024;

export function statusError(
  { address, secrets }: Endpoint,
  status: number,
  retryAfter: string | string[] | undefined,
  body: Buffer,
): VecferryError {
  const reason =
    status >= 300 && status < 400
      ? REDIRECT_REASON
      : redact(reasonIn(body.toString("utf8", 0, 65_536)), secrets);
  const hint = status === 404 && reason === "" ? "no such route; check the path of the endpoint" : reason;
  return serverError(address, {
    code: codeForHttpStatus(status),
    status: `HTTP ${status}`,
    reason: hint,
    retryAfter: parseRetryAfter(retryAfter),
  });
}

function reasonIn(body: string): string {
  try {
    const reason: unknown = JSON.parse(body).status.error;
    return typeof reason === "string" ? reason : body;
  } catch {
    return body.replace(/<[^>]*>/g, " ").trim();
  }
}

export function socketError(error: unknown, peer: Peer, sentBytes: number): VecferryError {
  const code = systemCode(error);

  if (!peer.reached && (code.startsWith("HPE_") || (error as Error).name === "HTTPParserError")) {
    const remedy =
      "Is this its gRPC port (usually 6334)? Give its HTTP port (usually 6333), with https:// if it uses TLS.";
    return new VecferryError("unreachable", `${peer.name} does not answer in HTTP/1.1. ${remedy}`, {
      cause: new Error(code),
    });
  }

  const failure = networkError(error, peer);
  if (sentBytes < SUSPECT_BODY_BYTES || !["EPIPE", "ECONNRESET"].includes(code)) return failure;
  return new VecferryError(
    "too_large",
    `${failure.message} The request may be above the server's size limit.`,
    { cause: error, transient: true },
  );
}
