import {
  type ErrorCode,
  networkError,
  type Peer,
  parseRetryAfter,
  redact,
  systemCode,
  VecferryError,
} from "@vecferry/core";
import { codeForHttpStatus, decodePercents, REDIRECT_REASON, serverError } from "@vecferry/core/qdrant";

type Headers = NodeJS.Dict<string | string[] | number>;

/** By gRPC status code. Qdrant reports a dead shard as INTERNAL and one in transfer as FAILED_PRECONDITION. */
const STATUSES: readonly [string, ErrorCode][] = [
  ["OK", "internal"],
  ["CANCELLED", "unavailable"],
  ["UNKNOWN", "unavailable"],
  ["INVALID_ARGUMENT", "refused"],
  ["DEADLINE_EXCEEDED", "timeout"],
  ["NOT_FOUND", "not_found"],
  ["ALREADY_EXISTS", "already_exists"],
  ["PERMISSION_DENIED", "permission_denied"],
  ["RESOURCE_EXHAUSTED", "rate_limited"],
  ["FAILED_PRECONDITION", "unavailable"],
  ["ABORTED", "unavailable"],
  ["OUT_OF_RANGE", "refused"],
  ["UNIMPLEMENTED", "unsupported"],
  ["INTERNAL", "unavailable"],
  ["UNAVAILABLE", "unavailable"],
  ["DATA_LOSS", "refused"],
  ["UNAUTHENTICATED", "unauthenticated"],
];

const WRONG_PORT =
  "Is this its HTTP port (usually 6333)? Give its gRPC port (usually 6334), with https:// if it uses TLS.";

/** The error that a call's headers and trailers report, if any. */
export function statusError(
  address: string,
  secrets: readonly (string | undefined)[],
  headers: Headers,
): VecferryError | undefined {
  const retryAfter = parseRetryAfter(headers["retry-after"] as string | undefined);
  const grpcStatus = headers["grpc-status"];
  const httpStatus = Number(headers[":status"] ?? 200);

  if (grpcStatus === undefined) {
    if (httpStatus === 200) return undefined;
    const reason =
      httpStatus >= 300 && httpStatus < 400
        ? REDIRECT_REASON
        : httpStatus === 404
          ? `not a gRPC answer. ${WRONG_PORT}`
          : "";
    const code = httpStatus === 404 ? "unreachable" : codeForHttpStatus(httpStatus);
    return serverError(address, { code, status: `HTTP ${httpStatus}`, reason, retryAfter });
  }
  if (Number(grpcStatus) === 0) return undefined;

  const [name, code] = STATUSES[Number(grpcStatus)] ?? [`status ${Number(grpcStatus)}`, "refused"];
  const reason = redact(decodePercents(String(headers["grpc-message"] ?? "")), secrets);
  // A full disk shares its status with rate limiting.
  const full = headers["qdrant-insufficient-storage"] !== undefined;
  return serverError(address, { code: full ? "refused" : code, status: `gRPC ${name}`, reason, retryAfter });
}

export function socketError(error: unknown, peer: Peer): VecferryError {
  const foreign = ["ERR_HTTP2_ERROR", "ERR_SSL_TLSV1_ALERT_NO_APPLICATION_PROTOCOL"].includes(
    systemCode(error),
  );
  return foreign && !peer.reached ? wrongProtocol(peer) : networkError(error, peer);
}

export function wrongProtocol({ name }: Peer): VecferryError {
  return new VecferryError("unreachable", `${name} does not answer in gRPC. ${WRONG_PORT}`);
}
