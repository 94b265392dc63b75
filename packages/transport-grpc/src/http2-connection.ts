import { type ClientHttp2Session, connect } from "node:http2";
import type { Socket } from "node:net";
import { type ConnectionSettings, type HttpProxy, openSocket } from "@vecferry/core/qdrant";

/** Wide windows keep a distant server sending; large frames mean fewer events for one answer. */
const WINDOW_BYTES = 64 * 1024 * 1024;
const FRAME_BYTES = 4 * 1024 * 1024;

/** One HTTP/2 connection, which starts to open as soon as it is made. */
export class Http2Connection {
  /** Resolves when the session takes requests, and rejects if a proxy refuses the tunnel. */
  readonly ready: Promise<ClientHttp2Session>;
  private readonly opening = new AbortController();
  private socket: Socket | undefined;
  private session: ClientHttp2Session | undefined;
  private greeted = false;
  private calls = 0;

  constructor({ url, caCert }: ConnectionSettings, proxy: HttpProxy | undefined, onClose: () => void) {
    this.ready = openSocket(url, { proxy, caCert, alpn: "h2", signal: this.opening.signal }).then(
      (socket) => {
        this.socket = socket.once("close", onClose);
        this.session = this.startSession(url, socket);
        if (this.opening.signal.aborted) this.destroy();
        return this.session;
      },
    );
    this.ready.catch(() => {
      this.opening.abort();
      onClose();
    });
  }

  private startSession(url: URL, socket: Socket): ClientHttp2Session {
    const session = connect(url.origin, {
      createConnection: () => socket,
      maxSessionMemory: 4096,
      settings: { enablePush: false, initialWindowSize: WINDOW_BYTES, maxFrameSize: FRAME_BYTES },
    });
    session.once("connect", () => session.destroyed || session.setLocalWindowSize(WINDOW_BYTES));
    session.once("remoteSettings", () => {
      this.greeted = true;
    });
    // Each call reports the failure through its own stream.
    return session.on("error", () => {});
  }

  get takesCalls(): boolean {
    return !this.opening.signal.aborted && !this.session?.closed && !this.session?.destroyed;
  }

  /** The server has sent something that is not HTTP/2, such as a TLS alert. */
  get speaksAnotherProtocol(): boolean {
    return !this.greeted && (this.socket?.bytesRead ?? 0) > 0;
  }

  /**
   * Keeps the process alive until the returned function is called. An idle connection does not, so a program that
   * drops a reader without closing it still ends.
   */
  hold(): () => void {
    if (this.calls++ === 0) this.session?.ref();
    return () => {
      if (--this.calls === 0) this.session?.unref();
    };
  }

  /** Takes no more calls, and closes when those under way have ended. */
  retire(): void {
    this.opening.abort();
    this.session?.close();
  }

  /** Closes the socket at once, even one that is still connecting or that the server does not read. */
  destroy(): void {
    this.opening.abort();
    this.session?.destroy();
    this.socket?.destroy();
  }
}
