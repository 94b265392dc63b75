import { type ClientHttp2Session, connect } from "node:http2";
import { isIP, connect as openTcp } from "node:net";
import { connect as openTls } from "node:tls";
import type { ConnectionSettings } from "@vecferry/core/qdrant";

/** One HTTP/2 connection. */
export interface Link {
  session: ClientHttp2Session;
  /** The server has sent something that is not HTTP/2, such as a TLS alert. */
  readonly foreign: boolean;
  /** Closes the socket at once, even one that is still connecting or that the server does not read. */
  destroy(): void;
}

/** Wide windows keep a distant server sending; large frames mean fewer events for one answer. */
const WINDOW_BYTES = 64 * 1024 * 1024;
const FRAME_BYTES = 4 * 1024 * 1024;

export function createLink({ url, caCert }: ConnectionSettings, onClose: () => void): Link {
  const secure = url.protocol === "https:";
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const port = Number(url.port || (secure ? 443 : 80));
  const socket = secure
    ? openTls({ host, port, servername: isIP(host) ? undefined : host, ca: caCert, ALPNProtocols: ["h2"] })
    : openTcp({ host, port });
  let greeted = false;

  const session = connect(url.origin, {
    createConnection: () => socket,
    maxSessionMemory: 4096,
    settings: { enablePush: false, initialWindowSize: WINDOW_BYTES, maxFrameSize: FRAME_BYTES },
  });
  session.once("connect", () => session.destroyed || session.setLocalWindowSize(WINDOW_BYTES));
  session.once("remoteSettings", () => {
    greeted = true;
  });
  // Each call reports the failure through its own stream.
  session.on("error", () => {});
  socket.once("close", onClose);

  return {
    session,
    get foreign() {
      return !greeted && socket.bytesRead > 0;
    },
    destroy() {
      session.destroy();
      socket.destroy();
    },
  };
}
