import { LOOPBACK } from "../servers/ports.ts";
import type { ServerPlace } from "../servers/server-process.ts";
import type { ClickHouseOptions, ClickHouseUser } from "./start-clickhouse.ts";

export const PORT_NAMES = ["http", "tcp", "interserver"] as const;

export type Place = ServerPlace<(typeof PORT_NAMES)[number]>;

export function serverConfig({ folder, ports }: Place, options: ClickHouseOptions): string {
  const { timezone = "UTC", version, config = "" } = options;

  // The small pools keep a server at a few dozen threads, so that several fit on a small machine.
  const wholeServer = `
    <interserver_http_port>${ports.interserver}</interserver_http_port>
    <interserver_http_host>${LOOPBACK}</interserver_http_host>
    <interserver_listen_host>${LOOPBACK}</interserver_listen_host>
    <logger><level>warning</level><console>1</console></logger>
    <user_directories><local_directory><path>${folder}/access/</path></local_directory></user_directories>
    <send_crash_reports><enabled>false</enabled></send_crash_reports>
    <mlock_executable>false</mlock_executable>
    <background_schedule_pool_size>16</background_schedule_pool_size>
    <asynchronous_metrics_update_period_s>600</asynchronous_metrics_update_period_s>
    <asynchronous_heavy_metrics_update_period_s>600</asynchronous_heavy_metrics_update_period_s>`;

  return `<clickhouse>
    <path>${folder}/data/</path>
    <listen_host>${LOOPBACK}</listen_host>
    <http_port>${ports.http}</http_port>
    <tcp_port>${ports.tcp}</tcp_port>
    <timezone>${timezone}</timezone>
    <users_config>${folder}/users.xml</users_config>
    ${version ? wholeServer : ""}
    ${config}
  </clickhouse>`;
}

export function usersConfig({ password = "", version, users = {} }: ClickHouseOptions): string {
  const escaped = password.replace(/[<&>]/g, (char) => `&#${char.charCodeAt(0)};`);
  const all = { writer: {}, reader: { profile: "<readonly>1</readonly>" }, ...users };

  // chDB differs from a stock server here, which quotes 64-bit integers before 25.8.
  const quoting = "output_format_json_quote_64bit_integers";
  const stockDefaults = version === "24.8" ? `<${quoting}>1</${quoting}>` : "";
  const allowsJson =
    version === "24.8" ? "<allow_experimental_json_type>1</allow_experimental_json_type>" : "";

  const profiles: string[] = [];
  const logins: string[] = [];
  for (const [name, { profile = "", grants, xml = "" }] of Object.entries<ClickHouseUser>(all)) {
    const granted = grants?.map((grant) => `<query>GRANT ${grant}</query>`).join("");
    profiles.push(`<${name}>${profile}</${name}>`);
    logins.push(
      `<${name}><password>${escaped}</password><profile>${name}</profile>${xml}${granted ? `<grants>${granted}</grants>` : ""}</${name}>`,
    );
  }

  return `<clickhouse>
    <profiles><default>${stockDefaults}${allowsJson}</default>${profiles.join("")}</profiles>
    <users>
      <default><password></password><profile>default</profile><access_management>1</access_management></default>
      ${logins.join("\n")}
    </users>
  </clickhouse>`;
}
