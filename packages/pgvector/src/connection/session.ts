import { connect, type Socket } from "node:net";
import type { ConnectionOptions } from "node:tls";
import { throwIfAborted, VecferryError } from "@vecferry/core/connector";
import pg from "pg";
import type { ConnectionConfig } from "../options.ts";
import { translateError } from "./errors.ts";

/** Every value stays text, whatever parsers the program has registered with `pg`. */
export const AS_TEXT = { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig;

const CANCEL_REQUEST_CODE = 80_877_102;
const GOODBYE_MS = 2000;

export interface WaitOptions {
  /** The server may rightly be silent for hours, as when it indexes a whole table, so `timeout` does not apply. */
  patient?: boolean;
}

/** One connection. Every failure comes out of it as a VecferryError, and aborting the signal ends it. */
export class Session {
  readonly client: pg.Client;
  private failure: VecferryError | undefined;
  private busy = false;
  /** The server has offered to bind the login to the TLS connection. */
  private bindsChannel = false;
  private watched: Socket | undefined;
  private cancelling: Promise<void> | undefined;

  constructor(
    private readonly config: ConnectionConfig,
    private readonly peer: { name: string; reached: boolean },
    ssl: ConnectionOptions | false,
    private readonly signal: AbortSignal | undefined,
  ) {
    const { host, port, user, database, options, application_name, channel_binding } = config;
    this.client = new pg.Client({
      ...{ host, port, user, database, options, application_name, ssl },
      password: () => this.password(),
      enableChannelBinding: channel_binding !== "disable",
      keepAlive: true,
      keepAliveInitialDelayMillis: 30_000,
      types: AS_TEXT,
    } as pg.ClientConfig);

    this.client.on("error", (error) => {
      this.failure ??= translateError(error, peer);
    });
    signal?.addEventListener("abort", this.onAbort);
  }

  get socket(): Socket {
    return this.client.connection.stream as Socket;
  }

  async connect(): Promise<void> {
    const { connect_timeout } = this.config;
    const timer = setTimeout(() => this.timeOut("connect_timeout"), (connect_timeout || 300) * 1000);

    // `pg` binds the channel whenever it can, but cannot insist on it.
    this.client.connection.prependOnceListener(
      "authenticationSASL",
      ({ mechanisms }: { mechanisms: string[] }) => {
        this.bindsChannel = mechanisms.includes("SCRAM-SHA-256-PLUS") && "encrypted" in this.socket;
      },
    );

    try {
      await this.wait(() => this.client.connect(), { patient: true });
    } finally {
      clearTimeout(timer);
    }
    this.requireBinding();
    this.peer.reached = true;
  }

  /** Runs one statement with parameters, or several without. A Buffer is a parameter in binary form. */
  run(text: string, values?: unknown[], options?: WaitOptions): Promise<pg.QueryResult> {
    return this.wait(() => this.client.query(text, values), options);
  }

  /** The rows of a query, by way of JSON, so that booleans, numbers and arrays arrive as such. */
  async rows<T>(query: string, values?: unknown[], options?: WaitOptions): Promise<T[]> {
    const { rows } = await this.run(
      `SELECT json_agg(answer) AS json FROM (${query}) answer`,
      values,
      options,
    );
    return JSON.parse(rows[0].json ?? "[]");
  }

  /** The value of one expression. */
  async value<T>(expression: string, values?: unknown[], options?: WaitOptions): Promise<T> {
    const [row] = await this.rows<{ value: T }>(`SELECT ${expression} AS value`, values, options);
    return row?.value as T;
  }

  /** Waits for an answer of the server. */
  async wait<T>(start: () => Promise<T>, { patient = false }: WaitOptions = {}): Promise<T> {
    throwIfAborted(this.signal);
    if (this.failure) throw this.failure;

    this.busy = true;
    if (!patient) this.allowSilence(this.config.timeout * 1000);
    try {
      return await start();
    } catch (error) {
      throwIfAborted(this.signal);
      throw this.failure ?? translateError(error, this.peer);
    } finally {
      this.busy = false;
      if (!patient) this.allowSilence(0);
    }
  }

  /** Ends the connection, which rolls back any open transaction. It does not throw. */
  async close(): Promise<void> {
    this.signal?.removeEventListener("abort", this.onAbort);
    if (this.busy) this.interrupt();

    this.allowSilence(GOODBYE_MS);
    if (!this.socket.destroyed) await this.client.end();
    this.socket.destroy();
    await this.cancelling;
  }

  /** Drops the connection, and asks the server to stop its statement: it would not notice until it next wrote. */
  interrupt(): void {
    const { processID, secretKey } = this.client as unknown as {
      processID: number | null;
      secretKey: number;
    };
    if (processID !== null && !this.socket.destroyed) this.cancelling = this.cancel(processID, secretKey);
    this.socket.destroy();
  }

  private readonly onAbort = (): void => {
    if (this.busy) this.interrupt();
  };

  private allowSilence(milliseconds: number): void {
    // TLS replaces the socket during the login.
    if (this.watched !== this.socket) this.watched = this.socket.on("timeout", () => this.timeOut("timeout"));
    this.socket.setTimeout(milliseconds);
  }

  private timeOut(option: "timeout" | "connect_timeout"): void {
    const message = `${this.peer.name} did not answer within ${this.config[option]} s. If it is busy or waits for a lock, raise the option "${option}".`;
    this.failure ??= new VecferryError("timeout", message);
    this.interrupt();
  }

  private password(): string {
    this.requireBinding();

    const password = this.config.password ?? process.env.PGPASSWORD;
    if (password) return password;
    throw new VecferryError(
      "unauthenticated",
      `${this.peer.name} asks for a password. Give it in the option "password" or in PGPASSWORD.`,
    );
  }

  private requireBinding(): void {
    if (this.config.channel_binding !== "require" || this.bindsChannel) return;
    const message = `${this.peer.name} does not bind the login to the TLS connection, which channel_binding=require asks for.`;
    throw new VecferryError("unauthenticated", message);
  }

  private cancel(processId: number, secretKey: number): Promise<void> {
    const request = Buffer.from(Int32Array.of(16, CANCEL_REQUEST_CODE, processId, secretKey).buffer).swap32();
    const { host, port } = this.config;
    const socket = host.startsWith("/") ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);

    // If the request does not arrive, the statement only runs for longer than it need.
    socket.on("error", () => {}).setTimeout(GOODBYE_MS, () => socket.destroy());
    return new Promise((resolve) =>
      socket
        .on("close", () => resolve())
        .resume()
        .write(request),
    );
  }
}
