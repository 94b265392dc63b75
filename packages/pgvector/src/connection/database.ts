import { withRetry } from "@vecferry/core/connector";
import type { ConnectionConfig } from "../options.ts";
import { quoteText } from "../sql-text.ts";
import { lacksTls, serverAnswer } from "./errors.ts";
import { Session } from "./session.ts";
import { tlsChoices } from "./tls.ts";

/**
 * The settings that a user or database may have changed, and that would cut a job short, slow it or change a value's text.
 * They are set for each transaction and never for the session, so none is left behind in a connection pooler.
 */
const FIXED_SETTINGS = `
  SELECT set_config(name, value, true)
  FROM (VALUES
    ('statement_timeout', '0'), ('transaction_timeout', '0'), ('idle_in_transaction_session_timeout', '0'),
    ('DateStyle', 'ISO'), ('IntervalStyle', 'postgres'), ('extra_float_digits', '3'), ('jit', 'off'),
    ('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'))
  ) fixed (name, value)
  WHERE current_setting(name, true) IS NOT NULL`;

const BEGIN = {
  read: "BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY",
  snapshot: "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
  write: "BEGIN ISOLATION LEVEL READ COMMITTED",
};

/** The way to one database. It holds no connection itself. */
export class Database {
  /** The database's URL, without the user and the password. */
  readonly url: string;
  private readonly peer: { name: string; reached: boolean };

  constructor(readonly config: ConnectionConfig) {
    const { host, port, database = "" } = config;
    const address = `${host.includes(":") ? `[${host}]` : host.replaceAll("/", "%2F")}:${port}`;
    this.url = `postgres://${address}/${database}`;
    this.peer = { name: `PostgreSQL at ${address}`, reached: false };
  }

  /** Opens a session, which the caller closes. `label` is added to the name that `pg_stat_activity` shows. */
  async connect(signal: AbortSignal | undefined, label?: string): Promise<Session> {
    // PostgreSQL cuts the name at 63 bytes, so the label goes first.
    const application_name = [label, this.config.application_name].filter(Boolean).join(" ");
    const choices = await tlsChoices(this.config);

    for (let attempt = 0; ; attempt++) {
      const session = new Session(
        { ...this.config, application_name },
        this.peer,
        choices[attempt] ?? false,
        signal,
      );
      try {
        await session.connect();
        return session;
      } catch (error) {
        await session.close();
        const wrongWay = lacksTls(error) || serverAnswer(error)?.routine === "ClientAuthentication";
        if (!wrongWay || attempt === choices.length - 1) throw error;
      }
    }
  }

  /** Begins a transaction with our settings and the user's. It may take over a snapshot that another has exported. */
  async begin(session: Session, kind: keyof typeof BEGIN, snapshot?: string): Promise<void> {
    const statements = [BEGIN[kind], FIXED_SETTINGS, ...this.userSettings("transaction")];
    if (snapshot) statements.splice(1, 0, `SET TRANSACTION SNAPSHOT ${quoteText(snapshot)}`);
    await session.run(statements.join(";\n"));
  }

  /** The statements that apply the option `settings`. */
  userSettings(scope: "transaction" | "session"): string[] {
    return Object.entries(this.config.settings).map(
      ([name, value]) =>
        `SELECT set_config(${quoteText(name)}, ${quoteText(value)}, ${scope === "transaction"})`,
    );
  }

  /**
   * Runs `work` in a transaction on a connection of its own, and again after a transient failure. A `trial` may
   * write, but is rolled back.
   */
  transaction<T>(
    kind: "read" | "write" | "trial",
    signal: AbortSignal | undefined,
    work: (session: Session) => Promise<T>,
  ): Promise<T> {
    return this.retry(signal, async () => {
      const session = await this.connect(signal);
      try {
        await this.begin(session, kind === "read" ? "read" : "write");
        const result = await work(session);
        // Deferred constraints are checked by the commit, which can take as long as the work.
        await session.run(kind === "write" ? "COMMIT" : "ROLLBACK", undefined, { patient: kind === "write" });
        return result;
      } finally {
        await session.close();
      }
    });
  }

  retry<T>(signal: AbortSignal | undefined, attempt: () => Promise<T>): Promise<T> {
    return withRetry(attempt, {
      retries: this.config.max_retries,
      backoff: this.config.backoff_factor,
      signal,
    });
  }
}
