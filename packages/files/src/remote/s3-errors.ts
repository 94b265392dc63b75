import { type ErrorCode, networkError, type Peer, VecferryError } from "@vecferry/core";

const KEYS = "check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the option profile";

/** What we say in place of the server's own text, which may repeat the request with its token. */
const KNOWN: Record<string, [ErrorCode, string]> = {
  NoSuchBucket: [
    "not_found",
    "there is no such bucket; create it, or check the name and the option endpoint",
  ],
  NoSuchKey: ["not_found", "there is no such object"],
  NotFound: ["not_found", "there is no such object"],
  NoSuchUpload: ["not_found", "the server has dropped the unfinished upload; run the job again"],
  InvalidAccessKeyId: ["unauthenticated", `the server does not know the access key; ${KEYS}`],
  SignatureDoesNotMatch: ["unauthenticated", `the secret key is wrong; ${KEYS}`],
  InvalidToken: ["unauthenticated", "the session token is wrong; get a new one"],
  ExpiredToken: ["unauthenticated", "the session token has expired; get a new one"],
  RequestTimeTooSkewed: ["unauthenticated", "this machine's clock is too far from the server's; set it"],
  CredentialsProviderError: [
    "unauthenticated",
    `no AWS credentials were found; ${KEYS}, or set anonymous=true for a public bucket`,
  ],
  AuthorizationHeaderMalformed: [
    "invalid_option",
    "the server expects another region; set the option region",
  ],
  PermanentRedirect: ["invalid_option", "the bucket is in another region; set the option region"],
  InvalidObjectState: ["refused", "the object is archived; restore it first"],
  NotImplemented: ["unsupported", "the server does not implement this request"],
  PreconditionFailed: [
    "mismatch",
    "it has changed since the job was planned; run the job again from the start",
  ],
  RequestTimeout: ["timeout", "the server gave up waiting for the request"],
  TimeoutError: ["timeout", "the server did not answer in time; raise the option timeout"],
  // These can come with status 200, when a long copy or the end of an upload fails late.
  InternalError: ["unavailable", "the server failed"],
  SlowDown: ["rate_limited", "the server asks for fewer requests"],
  ConditionalRequestConflict: ["unavailable", "another program is writing the same object"],
};

/** Translates any failure of the AWS client. The client's error is not kept as a cause, since it holds the request. */
export function s3Error(error: unknown, peer: Peer): VecferryError {
  if (error instanceof VecferryError) return error;

  const { name = "", $metadata } = error as { name?: string; $metadata?: { httpStatusCode?: number } };
  const known = Object.hasOwn(KNOWN, name) ? KNOWN[name] : undefined;
  if (known) return new VecferryError(known[0], `${known[1]}.`);

  const status = $metadata?.httpStatusCode;
  if (status === undefined || status < 300) {
    const { code, message } = networkError(error, peer);
    return new VecferryError(code, message);
  }

  const answer = `${peer.name} answered ${status}${/^(?!Unknown)[a-z]+$/i.test(name) ? ` ${name}` : ""}`;
  if (status === 401 || status === 403) {
    return new VecferryError(
      "permission_denied",
      `${answer}; ${KEYS}, and what the key may do in this bucket.`,
    );
  }
  if (status === 404) return new VecferryError("not_found", `${answer}.`);
  if (status === 412) return s3Error({ name: "PreconditionFailed" }, peer);
  if (status === 429) return new VecferryError("rate_limited", `${answer}.`);
  if (status === 501) return new VecferryError("unsupported", `${answer}.`);
  return new VecferryError(status >= 500 ? "unavailable" : "refused", `${answer}.`);
}

/** For `catch`: a thing that does not exist gives undefined, and any other failure is thrown on. */
export function unlessMissing(error: unknown): undefined {
  if (error instanceof VecferryError && error.code === "not_found") return undefined;
  throw error;
}
