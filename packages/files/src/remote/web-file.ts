import { unescape as unescapePercents } from "node:querystring";
import { networkError, type Peer, parseRetryAfter, VecferryError, withRetry } from "@vecferry/core";
import type { Agent, Dispatcher } from "undici";
import type { Entry } from "../input/file-tree.ts";
import { changedError, checkContentRange, type RemoteFile } from "./download.ts";
import { type RemoteSettings, retryPolicy, timeoutMs } from "./remote-options.ts";
import { parseWebPath } from "./remote-path.ts";

type Answer = Dispatcher.ResponseData;

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];

/** A file at an `https://` or `http://` address. Its idle sockets do not keep the process alive. */
export class WebFile {
  private readonly url: URL;
  private readonly peer: Peer;
  private agent: Promise<Agent> | undefined;

  constructor(
    path: string,
    private readonly settings: RemoteSettings,
  ) {
    this.url = parseWebPath(path);
    this.peer = { name: `the server at ${this.url.origin}`, reached: false };
  }

  /** Asks for the first byte, since a signed address allows no HEAD. A server without ranges gives a `stream`. */
  async describe(signal?: AbortSignal): Promise<Entry> {
    const answer = await this.request({ range: "bytes=0-0" }, signal);
    discard(answer);
    if (/^text\/html\b/.test(header(answer, "content-type") ?? "")) {
      const problem =
        "it is a web page, not a data file; give the address of the download, and a token if it needs one";
      throw new VecferryError("unsupported", problem);
    }

    const size = /\/(\d+)$/.exec(header(answer, "content-range") ?? "")?.[1];
    if (size === undefined) return { kind: "stream" };
    return { kind: "file", size: Number(size), modified: 0, version: versionOf(answer) };
  }

  /** The file as `describe` found it. Every answer is checked against that. */
  ranged(size: number, version: string | undefined): RemoteFile {
    const fetchRange = async function* (this: WebFile, start: number, end: number, signal: AbortSignal) {
      const answer = await this.follow({ range: `bytes=${start}-${end - 1}` }, signal);
      try {
        if (answer.statusCode === 416 || versionOf(answer) !== version) throw changedError();
        checkContentRange(header(answer, "content-range"), start, size);
        yield* this.bodyOf(answer);
      } finally {
        discard(answer);
      }
    };
    return { size, fetchRange: fetchRange.bind(this) };
  }

  /** The whole file in one answer, from a server that sends no ranges. It throws if the answer is cut short. */
  async *whole(signal?: AbortSignal): AsyncGenerator<Buffer> {
    yield* this.bodyOf(await this.request({}, signal));
  }

  private async *bodyOf({ body }: Answer): AsyncGenerator<Buffer> {
    try {
      yield* body;
    } catch (error) {
      throw networkError(error, this.peer);
    }
  }

  private request(headers: Record<string, string>, signal?: AbortSignal): Promise<Answer> {
    return withRetry(() => this.follow(headers, signal), retryPolicy(this.settings, signal));
  }

  /** Follows redirects by hand, so that no header of the user's, whatever its name, reaches another server. */
  private async follow(own: Record<string, string>, signal?: AbortSignal): Promise<Answer> {
    let url = this.url;
    let secrets: Record<string, string> = { ...basicAuthorization(url), ...this.settings.headers };

    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const answer = await this.get(url, { ...secrets, "accept-encoding": "identity", ...own }, signal);
      if ([200, 206, 416].includes(answer.statusCode)) return answer;

      discard(answer);
      const location = header(answer, "location");
      if (!REDIRECTS.includes(answer.statusCode) || !location || !URL.canParse(location, url.href)) {
        throw statusError(answer, url);
      }

      const next = new URL(location, url);
      if (next.protocol !== "https:" && next.protocol !== url.protocol) {
        throw new VecferryError(
          "refused",
          `the server redirects to ${next.protocol}//, which is not encrypted`,
        );
      }
      if (next.origin !== url.origin) secrets = {};
      url = next;
    }
    throw new VecferryError("refused", `the server redirects more than ${MAX_REDIRECTS} times`);
  }

  private async get(url: URL, headers: Record<string, string>, signal?: AbortSignal): Promise<Answer> {
    const timeout = timeoutMs(this.settings);
    this.agent ??= import("undici").then(
      ({ Agent }) =>
        new Agent({
          connect: { ca: this.settings.ca_cert, timeout },
          headersTimeout: timeout,
          bodyTimeout: timeout,
        }),
    );

    try {
      const request = { origin: url.origin, path: url.pathname + url.search, method: "GET", headers, signal };
      const answer = await (await this.agent).request(request);
      this.peer.reached = true;
      return answer;
    } catch (error) {
      throw networkError(error, { ...this.peer, name: `the server at ${url.origin}` });
    }
  }
}

function header({ headers }: Answer, name: string): string | undefined {
  return [headers[name]].flat()[0];
}

function versionOf(answer: Answer): string | undefined {
  return header(answer, "etag") ?? header(answer, "last-modified");
}

function discard({ body }: Answer): void {
  body.on("error", () => {}).destroy();
}

function basicAuthorization({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  return {
    authorization: `Basic ${Buffer.from(unescapePercents(`${username}:${password}`)).toString("base64")}`,
  };
}

function statusError(answer: Answer, { origin }: URL): VecferryError {
  const status = answer.statusCode;
  const said = `the server at ${origin} answered ${status}`;
  const retryAfter = parseRetryAfter(answer.headers["retry-after"]);

  if (status === 401 || status === 403) {
    const remedy =
      'pass a token with the option headers, as {"authorization": "Bearer TOKEN"}, or renew a signed address';
    return new VecferryError(status === 401 ? "unauthenticated" : "permission_denied", `${said}; ${remedy}.`);
  }
  if (status === 404 || status === 410) return new VecferryError("not_found", `${said}; check the address.`);
  if (status === 429) return new VecferryError("rate_limited", `${said}.`, { retryAfter });
  return new VecferryError(status >= 500 || status === 408 ? "unavailable" : "refused", `${said}.`, {
    retryAfter,
  });
}
