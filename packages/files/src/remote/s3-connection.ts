import type { S3, S3ClientConfig } from "@aws-sdk/client-s3";
import { optionError, type Peer, type VecferryError, withRetry } from "@vecferry/core";
import { type RemoteSettings, retryPolicy, timeoutMs } from "./remote-options.ts";
import { s3Error } from "./s3-errors.ts";

export type S3Call<T> = (client: S3, options: { abortSignal?: AbortSignal }) => Promise<T>;

/** The AWS client, loaded at the first request. Its idle sockets do not keep the process alive. */
export class S3Connection {
  private client: Promise<S3> | undefined;
  private readonly peer: Peer;

  constructor(readonly settings: RemoteSettings) {
    if ((settings.access_key_id === undefined) !== (settings.secret_access_key === undefined)) {
      throw optionError(
        'The options "access_key_id" and "secret_access_key" go together. Give both or neither.',
      );
    }
    this.peer = {
      name: settings.endpoint ? `S3 at ${new URL(settings.endpoint).origin}` : "S3",
      reached: false,
    };
  }

  /** Makes a request, and makes it again after a transient failure. */
  send<T>(call: S3Call<T>, signal?: AbortSignal): Promise<T> {
    return withRetry(() => this.sendOnce(call, signal), retryPolicy(this.settings, signal));
  }

  async sendOnce<T>(call: S3Call<T>, signal?: AbortSignal): Promise<T> {
    this.client ??= createClient(this.settings);
    try {
      const answer = await call(await this.client, { abortSignal: signal });
      this.peer.reached = true;
      return answer;
    } catch (error) {
      throw this.translate(error);
    }
  }

  translate(error: unknown): VecferryError {
    return s3Error(error, this.peer);
  }
}

async function createClient(settings: RemoteSettings): Promise<S3> {
  // The client would warn users of Node 20 about its own later releases, which we do not install.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const { S3 } = await import("@aws-sdk/client-s3");
  const { endpoint, region, profile, path_style, ca_cert } = settings;
  const { AWS_ENDPOINT_URL, AWS_ENDPOINT_URL_S3, AWS_DEFAULT_REGION } = process.env;

  const config: S3ClientConfig = {
    ...credentialsOf(settings),
    endpoint,
    profile,
    forcePathStyle: path_style ?? Boolean(endpoint ?? AWS_ENDPOINT_URL_S3 ?? AWS_ENDPOINT_URL),
    followRegionRedirects: true,
    maxAttempts: 1,
    // Many other providers refuse the client's default checksums. The signature already covers each body.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    expectContinueHeader: false,
    // The client's own log lines would go to standard output, where the rows may be going.
    logger: { debug() {}, info() {}, warn() {}, error() {} },
    requestHandler: {
      socketTimeout: timeoutMs(settings),
      logger: { debug() {}, info() {}, warn() {}, error() {} },
      httpsAgent: { ca: ca_cert },
    },
  };

  const client = new S3({ ...config, region });
  const hasRegion = await client.config.region().then(Boolean, () => false);
  // Most other providers ignore the region, and AWS redirects to the right one.
  return hasRegion ? client : new S3({ ...config, region: AWS_DEFAULT_REGION || "us-east-1" });
}

/** With none of our options, the client looks in the standard variables, profiles and roles. */
function credentialsOf(settings: RemoteSettings): S3ClientConfig {
  const { anonymous, access_key_id, secret_access_key = "", session_token } = settings;

  if (anonymous) {
    return {
      credentials: { accessKeyId: "", secretAccessKey: "" },
      signer: { sign: async (request) => request },
    };
  }
  if (access_key_id === undefined) return {};
  return {
    credentials: {
      accessKeyId: access_key_id,
      secretAccessKey: secret_access_key,
      sessionToken: session_token,
    },
  };
}
