import { optionError, parseServerUrl } from "@vecferry/core/connector";

export const SCHEMES = ["postgres", "postgresql"];
const DEFAULT_PORT = 5432;

/** The parts of a URL, under the names of the options that they set. */
export type PostgresAddress = { host: string; port: number } & Partial<
  Record<"user" | "password" | "database" | "table" | QueryParameter, string>
>;

/** The parameters of libpq's URLs that are understood. None of them is a secret. */
const QUERY_PARAMETERS = [
  "sslmode",
  "sslrootcert",
  "sslcert",
  "sslkey",
  "channel_binding",
  "connect_timeout",
  "application_name",
  "options",
] as const;

type QueryParameter = (typeof QUERY_PARAMETERS)[number];

const FORM = "postgres://user@host:5432/database/table";

export function parsePostgresUrl(url: string): PostgresAddress {
  const { scheme, host, port, user, password, path, query } = parseServerUrl(url, { allowQuery: true });
  if (!SCHEMES.includes(scheme) || path.length > 2) {
    throw optionError(`Write a PostgreSQL URL as ${FORM}, or with schema.table as its last part.`);
  }

  // The message does not name the parameter, which may be the tail of a password that has a "?" in it.
  if (!Object.keys(query).every((name) => QUERY_PARAMETERS.some((known) => known === name))) {
    throw optionError(
      `The query of a PostgreSQL URL may only set ${QUERY_PARAMETERS.join(", ")}. A password goes before the host, into the option "password", or into PGPASSWORD.`,
    );
  }

  const [database, table] = path;
  const parts = Object.entries({ user, password, database, table }).filter(([, part]) => part !== undefined);
  return { ...query, ...Object.fromEntries(parts), host: decodeHost(host), port: port ?? DEFAULT_PORT };
}

/** An IPv6 address loses its brackets, and the folder of a Unix socket its escapes. */
function decodeHost(host: string): string {
  return host.replace(/^\[(.*)\]$/, "$1").replace(/%2f/gi, "/");
}

export function missingTableError(): Error {
  return optionError(`No table is named. Write ${FORM}, or set the option "table".`);
}
