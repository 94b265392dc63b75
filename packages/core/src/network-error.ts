import { VecferryError } from "./vecferry-error.ts";

export interface Peer {
  /** The product and its address, without secrets: `Qdrant at http://localhost:6333`. */
  name: string;
  /** It has answered before, so a refused connection is more likely a restart than a wrong address. */
  reached: boolean;
}

const NOT_THERE = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "EHOSTUNREACH", "ENETUNREACH", "EADDRNOTAVAIL"];

/**
 * The system's code for a failure, wherever a library has wrapped it.
 * @internal
 */
export function systemCode(error: unknown): string {
  if (!(error instanceof Error)) return "";

  const inner = error instanceof AggregateError ? error.errors[0] : error.cause;
  return systemCode(inner) || ("code" in error ? String(error.code) : "");
}

/** Translates the failure of a socket. Those that waiting cannot mend are not transient. */
export function networkError(error: unknown, { name, reached }: Peer): VecferryError {
  if (error instanceof VecferryError) return error;

  const code = systemCode(error);
  const detail = code || (error instanceof Error ? error.message : String(error));
  const fatal = (remedy: string) =>
    new VecferryError("unreachable", `Cannot connect to ${name} (${detail}). ${remedy}`, { cause: error });

  if (/CERT|SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(code)) {
    return fatal(
      "Its certificate is not trusted for this host name. For a private CA, pass its PEM text as ca_cert.",
    );
  }
  if (!reached && (code.startsWith("ERR_SSL") || code === "EPROTO")) {
    return fatal("It does not speak TLS on this port; use http:// instead of https://.");
  }
  if (!reached && NOT_THERE.includes(code))
    return fatal("Is the server running, and are the host and port right?");

  return new VecferryError("unavailable", `The connection to ${name} failed (${detail}).`, { cause: error });
}
