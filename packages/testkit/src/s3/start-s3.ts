import { mkdirSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { installCondaPackages } from "../servers/conda-package.ts";
import { isListening, LOOPBACK } from "../servers/ports.ts";
import { installPythonPackage } from "../servers/python-package.ts";
import { type Launch, type ServerControl, startServerProcess } from "../servers/server-process.ts";

/**
 * Neither server is strict about everything, so tests use both. rclone checks signatures, but ignores `If-Match`,
 * `If-None-Match` and the least size of a part. moto enforces those three, but takes any secret.
 */
export const S3_SERVERS = ["rclone", "moto"] as const;

export interface S3Server extends ServerControl {
  /** On the loopback interface. */
  endpoint: string;
  /** An empty bucket. */
  bucket: string;
  /** The options that lead a file source or sink to this server. */
  options: { endpoint: string; region: string; access_key_id: string; secret_access_key: string };
  /** The same as variables for a child process, with the user's own AWS settings switched off. */
  env: Record<string, string>;
}

const RCLONE = ["rclone==1.73.3"];
const MOTO = [
  "moto==5.2.7",
  "flask==3.1.3",
  "flask-cors==6.0.5",
  "py-partiql-parser==0.6.3",
  "PyYAML==6.0.5",
];

const BUCKET = "backups";
const REGION = "us-east-1";
const KEY_ID = "test-key";
const SECRET = "test-secret-for-loopback";

/** Starts a real S3 server, which is installed on first use: rclone with micromamba, and moto with pip. */
export async function startS3(kind: (typeof S3_SERVERS)[number] = "rclone"): Promise<S3Server> {
  const launch = await (kind === "rclone" ? rcloneLauncher() : motoLauncher());
  const server = await startServerProcess(kind, ["http"], ({ folder, ports }) => ({
    ...launch(folder, ports.http),
    isReady: () => isListening(ports.http),
  }));

  const endpoint = `http://${LOOPBACK}:${server.ports.http}`;
  if (kind === "moto") {
    const answer = await fetch(`${endpoint}/${BUCKET}`, { method: "PUT" });
    if (!answer.ok) throw new Error(`moto did not create a bucket: ${await answer.text()}`);
    await answer.arrayBuffer();
  }

  return Object.assign(server, {
    endpoint,
    bucket: BUCKET,
    options: { endpoint, region: REGION, access_key_id: KEY_ID, secret_access_key: SECRET },
    env: {
      AWS_ENDPOINT_URL: endpoint,
      AWS_ENDPOINT_URL_S3: endpoint,
      AWS_REGION: REGION,
      AWS_ACCESS_KEY_ID: KEY_ID,
      AWS_SECRET_ACCESS_KEY: SECRET,
      AWS_SESSION_TOKEN: "",
      AWS_PROFILE: "",
      AWS_CONFIG_FILE: devNull,
      AWS_SHARED_CREDENTIALS_FILE: devNull,
      AWS_EC2_METADATA_DISABLED: "true",
    },
  });
}

type Launcher = (folder: string, port: number) => Omit<Launch, "isReady">;

async function rcloneLauncher(): Promise<Launcher> {
  const command =
    process.env.VECFERRY_TEST_RCLONE_BIN ||
    join(await installCondaPackages(RCLONE, "name your own rclone in VECFERRY_TEST_RCLONE_BIN"), "rclone");

  return (folder, port) => {
    const data = join(folder, "data");
    mkdirSync(join(data, BUCKET), { recursive: true });
    const flags = ["--addr", `${LOOPBACK}:${port}`, "--auth-key", `${KEY_ID},${SECRET}`];
    return { command, args: ["--config", devNull, "serve", "s3", ...flags, data] };
  };
}

async function motoLauncher(): Promise<Launcher> {
  const home = await installPythonPackage(MOTO, { withDependencies: true });

  return (_, port) => ({
    command: "python3",
    args: ["-m", "moto.server", "-H", LOOPBACK, "-p", String(port)],
    env: { PYTHONPATH: home, AWS_EC2_METADATA_DISABLED: "true" },
  });
}
