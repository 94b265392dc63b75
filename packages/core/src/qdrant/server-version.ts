import type { QdrantApi } from "./connection.ts";
import { tolerate } from "./server-error.ts";

/** The server's version, such as `1.17.0`. It is undefined behind a gateway that does not pass the question on. */
export async function serverVersion(api: QdrantApi): Promise<string | undefined> {
  const version = await api
    .version()
    .catch(tolerate("not_found", "permission_denied", "unauthenticated", "unsupported", "refused"));
  return version !== undefined && /^v?\d+\.\d+\.\d+/.test(version) ? version.replace(/^v/, "") : undefined;
}

/** Compares by number, so 1.9.0 is older than 1.12.2. A version that is unknown is not older. */
export function isOlderThan(version: string | undefined, other: string): boolean {
  if (version === undefined) return false;

  // Intl can compare so too, but would cost a short command 10 ms to load.
  const [own, others] = [numbersOf(version), numbersOf(other)];
  const at = others.findIndex((number, index) => number !== own[index]);
  return at >= 0 && (own[at] ?? 0) < (others[at] as number);
}

function numbersOf(version: string): number[] {
  return version.split(".").map((part) => Number.parseInt(part, 10));
}
