import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readRows, scan } from "@vecferry/core";
import { createCertificates, createTempFolder, type PostgresServer, startPostgres } from "@vecferry/testkit";
import { afterAll, afterEach, beforeAll, expect, it, vi } from "vitest";
import { pgvectorSource } from "../src/index.ts";

/** The server listens here too, but its certificate names only `localhost` and 127.0.0.1. */
const UNNAMED_HOST = "127.0.0.2";

const folder = createTempFolder();
const [ownCa, otherCa, sslcert, sslkey] = ["own", "other", "cert", "key"].map((name) =>
  join(folder.path, name),
);
let server: PostgresServer;
let caText: string;

beforeAll(async () => {
  const [tls, other] = [await createCertificates(), await createCertificates()];
  caText = tls.caCert;
  const files = { [ownCa]: tls.caCert, [otherCa]: other.caCert, [sslcert]: tls.cert, [sslkey]: tls.key };
  for (const [path, text] of Object.entries(files)) writeFileSync(path, text);

  server = await startPostgres({
    tls,
    settings: { listen_addresses: `127.0.0.1,${UNNAMED_HOST}` },
    // The certificate's common name is "localhost", so that is the user whom it logs in.
    accessRules: [
      "hostnossl all only_tls all reject",
      "hostssl all only_plain all reject",
      "hostssl all localhost all cert",
    ],
  });
  const users = ["either", "only_tls", "only_plain", "localhost"];
  await server.sql(
    `SET scram_iterations = 1; ${users.map((user) => `CREATE USER ${user} PASSWORD 'secret';`).join("")}`,
  );
});
afterEach(() => vi.unstubAllEnvs());
afterAll(async () => {
  await server?.stop();
  folder.remove();
});

/** Says how the server sees the connection, as "tls" or "plain", or gives the error's message. */
async function connectWith(options: object): Promise<string> {
  const query = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
  const login = { url: `postgres://either:secret@127.0.0.1:${server.port}/postgres`, max_retries: 0 };
  try {
    const rows = [];
    for await (const batch of scan(pgvectorSource({ ...login, query, ...options })))
      rows.push(...readRows(batch));
    return rows[0].ssl ? "tls" : "plain";
  } catch (error) {
    return error.message;
  }
}

const REJECTED = expect.stringMatching(/pg_hba.conf rejects.*sslmode/);
const UNTRUSTED = expect.stringMatching(/not trusted/);
const WRONG_NAME = expect.stringContaining("certificate");

it.each([
  [undefined, "tls", "tls", "plain"],
  ["disable", "plain", REJECTED, "plain"],
  ["allow", "plain", "tls", "plain"],
  ["prefer", "tls", "tls", "plain"],
  ["require", "tls", "tls", REJECTED],
  ["verify-ca", UNTRUSTED, UNTRUSTED, UNTRUSTED],
  ["verify-full", UNTRUSTED, UNTRUSTED, UNTRUSTED],
])("sslmode=%s chooses between TLS and plain text as libpq does", async (sslmode, ...expected) => {
  const users = ["either", "only_tls", "only_plain"];
  expect(await Promise.all(users.map((user) => connectWith({ sslmode, user })))).toEqual(expected);
});

it.each([
  [undefined, WRONG_NAME],
  ["prefer", "tls"],
  ["require", "tls"],
  ["verify-ca", "tls"],
  ["verify-full", WRONG_NAME],
])("sslmode=%s checks the certificate against a named authority", async (sslmode, atUnnamedHost) => {
  const attempts = [
    { sslrootcert: ownCa },
    { ca_cert: caText, host: "localhost" },
    { sslrootcert: otherCa },
    { sslrootcert: "system" },
    { sslrootcert: ownCa, host: UNNAMED_HOST },
  ];
  const outcomes = await Promise.all(attempts.map((options) => connectWith({ sslmode, ...options })));
  expect(outcomes).toEqual(["tls", "tls", UNTRUSTED, UNTRUSTED, atUnnamedHost]);
});

it("logs in with a client certificate", async () => {
  expect(await connectWith({ user: "localhost", sslcert, sslkey })).toBe("tls");
  expect(await connectWith({ user: "localhost", sslmode: "require" })).toMatch(/client certificate/);
});

it("binds the login to the TLS connection when that is required, or fails", async () => {
  expect(await connectWith({ channel_binding: "require" })).toBe("tls");
  expect(await connectWith({ channel_binding: "require", user: "postgres" })).toMatch(/does not bind/);
  expect(await connectWith({ channel_binding: "require", sslmode: "disable" })).toMatch(/does not bind/);
});

it("takes libpq's variables where no option is given", async () => {
  vi.stubEnv("PGSSLMODE", "require");
  vi.stubEnv("PGSSLROOTCERT", otherCa);
  expect(await connectWith({})).toEqual(UNTRUSTED);
  expect(await connectWith({ sslmode: "disable" })).toBe("plain");

  vi.stubEnv("PGSSLCERT", sslcert);
  vi.stubEnv("PGSSLKEY", sslkey);
  expect(await connectWith({ ca_cert: caText, user: "localhost" })).toBe("tls");
});
