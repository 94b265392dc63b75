import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { borrowedServer } from "../servers/borrowed-server.ts";
import { LOOPBACK } from "../servers/ports.ts";
import { type ServerControl, startServerProcess } from "../servers/server-process.ts";
import { clickhouseCommand } from "./clickhouse-command.ts";

export interface ClickHouseOptions {
  /**
   * Of the users `writer` and `reader`, who has `readonly=1`. The user `default` never has one, because the
   * packaged engine cannot start otherwise.
   */
  password?: string;
  /** The server's time zone; UTC by default. */
  timezone?: string;
}

export interface ClickHouseServer extends ServerControl {
  url: string;
  /** Runs a statement as `default` without vecferry, and gives the answer's text, trimmed. */
  sql(statement: string): Promise<string>;
}

/** Starts a real ClickHouse on 127.0.0.1, on a free port, with its data in a temporary folder. */
export async function startClickHouse(options: ClickHouseOptions = {}): Promise<ClickHouseServer> {
  const namedUrl = process.env.VECFERRY_TEST_CLICKHOUSE_URL;
  if (namedUrl && !Object.values(options).some(Boolean)) return namedServer(namedUrl);

  const urlOf = (port: number) => `http://${LOOPBACK}:${port}`;
  const server = await startServerProcess("ClickHouse", ["http"], ({ folder, ports }) => {
    const configFile = join(folder, "config.xml");
    writeFileSync(configFile, serverConfig(folder, ports.http, options));
    writeFileSync(join(folder, "users.xml"), usersConfig(options));

    return {
      ...clickhouseCommand(configFile),
      // A stock server forks a watchdog, which would outlive `kill`.
      env: { TZ: options.timezone ?? "UTC", CLICKHOUSE_WATCHDOG_ENABLE: "0", NODE_OPTIONS: "" },
      isReady: async () => (await post(urlOf(ports.http), "SELECT 1")) === "1",
    };
  });

  const url = urlOf(server.ports.http);
  return Object.assign(server, { url, sql: (statement: string) => post(url, statement) });
}

function serverConfig(folder: string, port: number, { timezone = "UTC" }: ClickHouseOptions): string {
  return `<clickhouse>
    <path>${folder}/data/</path>
    <listen_host>${LOOPBACK}</listen_host>
    <http_port>${port}</http_port>
    <timezone>${timezone}</timezone>
    <users_config>${folder}/users.xml</users_config>
  </clickhouse>`;
}

function usersConfig({ password = "" }: ClickHouseOptions): string {
  const escaped = password.replace(/[<&>]/g, (char) => `&#${char.charCodeAt(0)};`);
  const user = (name: string, profile: string, secret: string) =>
    `<${name}><password>${secret}</password><profile>${profile}</profile></${name}>`;

  return `<clickhouse>
    <profiles><default></default><reader><readonly>1</readonly></reader></profiles>
    <users>
      ${user("default", "default", "")}
      ${user("writer", "default", escaped)}
      ${user("reader", "reader", escaped)}
    </users>
  </clickhouse>`;
}

function namedServer(url: string): ClickHouseServer {
  const sql = (statement: string) => post(url, statement);
  return Object.assign(borrowedServer("ClickHouse", "VECFERRY_TEST_CLICKHOUSE_URL"), { url, sql });
}

/** Not `fetch`: that keeps its connection open. */
async function post(url: string, statement: string): Promise<string> {
  const sent = request(url, { method: "POST", agent: false }).end(statement);
  const [response] = (await once(sent, "response")) as [IncomingMessage];

  const body = (await text(response)).trim();
  if (response.statusCode !== 200) throw new Error(`ClickHouse answered ${response.statusCode}: ${body}`);
  return body;
}
