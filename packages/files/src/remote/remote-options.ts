import { option, type RetryPolicy } from "@vecferry/core";
import { z } from "zod";

const endpoint = () =>
  option.custom<string, string>("an http:// or https:// address without a user or query", (value) => {
    const url = URL.canParse(String(value)) ? new URL(String(value)) : undefined;
    const isPlain = url && /^https?:$/.test(url.protocol) && !url.username && !url.password && !url.search;
    return isPlain ? url.href : undefined;
  });

/** How to reach object storage or a web server. None of these options changes which rows a job moves. */
const remoteOptions = {
  endpoint: endpoint().optional().describe("S3: the address of a provider other than AWS"),
  region: option.name().optional().describe("S3: the region; by default that of AWS_REGION or the profile"),
  profile: option.name().optional().describe("S3: a profile of the AWS configuration files"),
  access_key_id: option.token().optional().describe("S3: the key's id, in place of AWS_ACCESS_KEY_ID"),
  secret_access_key: option.token().optional().describe("S3: the key's secret; write env:NAME"),
  session_token: option.token().optional().describe("S3: the token of a temporary key; write env:NAME"),
  anonymous: option.boolean().optional().describe("S3: sign nothing, as a public bucket allows"),
  path_style: option
    .boolean()
    .optional()
    .describe("S3: put the bucket in the path, not the host name; the default with an endpoint"),
  ca_cert: option.certificate().optional().describe("S3, HTTPS: PEM text of a private certificate authority"),
  timeout: option
    .seconds(0.001)
    .optional()
    .describe("S3, HTTPS: seconds of silence before a retry; 60 by default"),
  max_retries: option
    .integer(0)
    .optional()
    .describe("S3, HTTPS: further attempts after a failure; 5 by default"),
  backoff_factor: option
    .seconds()
    .optional()
    .describe("S3, HTTPS: seconds before the first retry, which double each time; 0.5 by default"),
};

export const remoteSourceOptions = {
  ...remoteOptions,
  headers: option
    .headers()
    .optional()
    .describe("HTTPS: headers such as a token, as JSON. They are sent only to the server in the URL"),
};

export const remoteSinkOptions = {
  ...remoteOptions,
  part_size: option
    .integer(5 * 1024 * 1024, 1024 * 1024 * 1024)
    .optional()
    .describe("S3: bytes in each part of an upload; 8 MiB by default"),
};

export const remoteOptionsSchema = z.object({ ...remoteSourceOptions, ...remoteSinkOptions });

export type RemoteSettings = z.output<typeof remoteOptionsSchema>;

/** The settings that decide what a source reads, for a fingerprint that must hold no secret. */
export function withoutRemoteOptions(settings: object): object {
  return Object.fromEntries(
    Object.entries(settings).filter(([name]) => !(name in remoteOptionsSchema.shape)),
  );
}

export function retryPolicy(settings: RemoteSettings, signal: AbortSignal | undefined): RetryPolicy {
  return { retries: settings.max_retries ?? 5, backoff: settings.backoff_factor ?? 0.5, signal };
}

export function timeoutMs(settings: RemoteSettings): number {
  return Math.ceil((settings.timeout ?? 60) * 1000);
}
