import { readFile } from "node:fs/promises";
import type { ConnectionOptions } from "node:tls";
import { optionError } from "@vecferry/core/connector";
import { type ConnectionConfig, SSL_MODES } from "../options.ts";

/** The ways to connect that `sslmode` allows, in the order in which libpq tries them. `false` is without TLS. */
export async function tlsChoices(config: ConnectionConfig): Promise<(ConnectionOptions | false)[]> {
  const { host, ca_cert, channel_binding } = config;
  // PGSSLROOTCERT may be meant for another server, so only an option makes verify-full the default.
  const defaultMode = (ca_cert ?? config.sslrootcert) === undefined ? "prefer" : "verify-full";
  const mode = config.sslmode ?? modeFromEnvironment() ?? defaultMode;
  if (mode === "disable" || host.startsWith("/")) return [false];

  const sslrootcert = pathOf(config, "sslrootcert");
  const namesAuthority = (ca_cert ?? sslrootcert) !== undefined;
  const tls: ConnectionOptions = {
    ca: ca_cert ?? (sslrootcert === "system" ? undefined : await readPem(config, "sslrootcert")),
    cert: await readPem(config, "sslcert"),
    key: await readPem(config, "sslkey"),
    // As in libpq, the weaker modes check the certificate only if an authority is named.
    rejectUnauthorized: mode.startsWith("verify") || namesAuthority,
  };
  // Any public authority signs for anyone, so without a private one only the host name proves something.
  if (mode !== "verify-full" && tls.ca !== undefined) tls.checkServerIdentity = () => undefined;

  if (channel_binding === "require") return [tls];
  return mode === "allow" ? [false, tls] : mode === "prefer" ? [tls, false] : [tls];
}

function modeFromEnvironment(): ConnectionConfig["sslmode"] {
  const given = process.env.PGSSLMODE;
  const mode = SSL_MODES.find((each) => each === given);
  if (given && !mode) throw optionError(`PGSSLMODE must be one of ${SSL_MODES.join(", ")}.`);
  return mode;
}

type FileOption = "sslrootcert" | "sslcert" | "sslkey";

const variableOf = (name: FileOption) => `PG${name.toUpperCase()}`;

function pathOf(config: ConnectionConfig, name: FileOption): string | undefined {
  return config[name] ?? (process.env[variableOf(name)] || undefined);
}

async function readPem(config: ConnectionConfig, name: FileOption) {
  const path = pathOf(config, name);
  try {
    return path === undefined ? undefined : await readFile(path, "utf8");
  } catch (error) {
    // The message leaves the value out, in case it is the key itself and not the name of its file.
    const subject = config[name] === undefined ? variableOf(name) : `"${name}"`;
    throw optionError(
      `The file that ${subject} names cannot be read (${(error as NodeJS.ErrnoException).code}).`,
    );
  }
}
