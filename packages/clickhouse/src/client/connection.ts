import {
  isList,
  isRecord,
  linkedController,
  readIpc,
  readRows,
  setKey,
  VecferryError,
  WholeFloat,
  withRetry,
} from "@vecferry/core";
import type { RecordBatch, Schema } from "apache-arrow";
import type { ConnectionConfig, Settings, TableRef } from "../options.ts";
import type { TableName } from "../sql-text.ts";
import { compresses } from "./compression.ts";
import { CuttingSettings } from "./cutting-settings.ts";
import { type Endpoint, toEndpoint } from "./endpoint.ts";
import { neverRan } from "./errors.ts";
import { type Answer, exchange, type Statement } from "./exchange.ts";
import { LIMIT_SQL, SESSION_SQL, Session, type SessionRow } from "./session.ts";

export interface Result {
  schema: Schema;
  /** Iterate them, if only to stop at once: that frees the connection. */
  batches: AsyncGenerator<RecordBatch>;
}

export interface Request extends Statement {
  /** Settings that are left out where the server lacks them or the user may not change them. */
  wishes?: Settings;
}

/** An answer that can tell whether one of the user's limits has ended it early. */
type CheckedAnswer = Answer & { checkEnd?(rows: number): void };

/** A ClickHouse server. It keeps no socket between statements. */
export class Connection {
  readonly endpoint: Endpoint;
  private readonly peer;
  private knownSession: Session | undefined;

  constructor(readonly config: ConnectionConfig) {
    this.endpoint = toEndpoint(config);
    this.peer = { name: `ClickHouse at ${this.endpoint.origin}`, reached: false };
  }

  /** Names a table for messages and checkpoints. */
  locate({ database = this.endpoint.database ?? "default", table }: TableRef): string {
    return `clickhouse+${this.endpoint.origin}/${database}/${table}`;
  }

  async qualify({ database, table }: TableRef, signal?: AbortSignal): Promise<TableName> {
    return { database: database ?? (await this.database(signal)), table };
  }

  async database(signal?: AbortSignal): Promise<string> {
    return this.endpoint.database ?? (await this.session(signal)).database;
  }

  /** Makes further attempts after a transient failure. */
  async retry<T>(attempt: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const { max_retries: retries, backoff_factor: backoff } = this.config;
    const either = linkedController([this.config.signal, signal]);
    try {
      return await withRetry(attempt, { retries, backoff, signal: either.signal });
    } finally {
      either.abort();
    }
  }

  /** `retry` for what must not run twice: a failure after which it may have run is final. */
  once<T>(attempt: () => Promise<T>, remedy: string, signal?: AbortSignal): Promise<T> {
    return this.retry(
      () =>
        attempt().catch((error: unknown) => {
          if (!(error instanceof VecferryError) || !error.transient || neverRan(error)) throw error;
          throw error.amend(`${error.message} ${remedy}`, { transient: false });
        }),
      signal,
    );
  }

  /** Whether rows are sent and asked for in compressed form. */
  compresses(mostlyFloats: boolean): boolean {
    return compresses(this.config.compression, this.endpoint.origin, mostlyFloats);
  }

  /** The settings that could shorten an answer, for a statement whose options give `settings`. */
  async cuttingSettings(settings: Settings | undefined, signal?: AbortSignal): Promise<CuttingSettings> {
    return new CuttingSettings(await this.session(signal), settings);
  }

  /** One attempt. Close the answer, and call `checkEnd` with the number of its rows once it has ended. */
  async send({ wishes, params, ...statement }: Request): Promise<Required<CheckedAnswer>> {
    const session = await this.session(statement.signal);
    const cutting = new CuttingSettings(session, statement.settings);
    const size = Buffer.byteLength(statement.sql);
    const room = size > Number(session.value("max_query_size")) / 2 && {
      max_query_size: String(size + 262_144),
    };
    const started = performance.now();

    const answer = await exchange(this.endpoint, this.peer, this.config, {
      ...statement,
      params: params && (toParameter(params) as Record<string, unknown>),
      settings: { ...cutting.overrides, ...session.grant({ ...room, ...wishes }), ...statement.settings },
    });
    const checkEnd = (rows: number) =>
      cutting.checkAnswer({ rows, seconds: (performance.now() - started) / 1000 });
    return { ...answer, checkEnd };
  }

  /** One attempt at a statement whose answer is of no interest. */
  async run(request: Request): Promise<void> {
    const answer = await this.send(request);
    await drain(answer);
    answer.checkEnd(0);
  }

  /** Runs a statement that may safely run twice. */
  command(sql: string, signal?: AbortSignal, wishes?: Settings): Promise<void> {
    return this.retry(() => this.run({ sql, signal, wishes }), signal);
  }

  /** The rows of a small query about the server, with each value as text. */
  rows<Key extends string>(request: Request): Promise<Record<Key, string>[]> {
    return this.retry(async () => textRows<Key>(await this.send(request)), request.signal);
  }

  /** `rows`, but undefined where the user may not read the system table, or the server has none. */
  async rowsIfAllowed<Key extends string>(request: Request): Promise<Record<Key, string>[] | undefined> {
    try {
      return await this.rows<Key>(request);
    } catch (error) {
      if (error instanceof VecferryError && ["permission_denied", "not_found"].includes(error.code))
        return undefined;
      throw error;
    }
  }

  /** It is asked for once, before the first statement. */
  async session(signal?: AbortSignal): Promise<Session> {
    this.knownSession ??= await this.retry(() => this.loadSession(signal), signal).catch((error: unknown) => {
      // The retries have been spent, so the statement that waits for the session must not repeat them.
      throw error instanceof VecferryError && error.transient
        ? error.amend(error.message, { transient: false })
        : error;
    });
    return this.knownSession;
  }

  private async loadSession(signal: AbortSignal | undefined): Promise<Session> {
    const ask = async <Key extends string>(sql: string) =>
      textRows<Key>(await exchange(this.endpoint, this.peer, this.config, { sql, signal }));

    const [row] = await ask<keyof SessionRow>(SESSION_SQL);
    if (!row || row.settings === "[]") {
      throw new VecferryError(
        "permission_denied",
        "The ClickHouse user's profile cuts answers short, even that about its own settings. Remove offset, additional_result_filter and any overflow mode of 'break' from it.",
      );
    }

    const session = new Session(row);
    if (!session.allows("limit", "0"))
      session.learnLimit((await ask<"explain">(LIMIT_SQL)).map(({ explain }) => explain).join("\n"));
    return session;
  }
}

/** Reads a small answer whole, with each value as text. */
export async function textRows<Key extends string>(answer: CheckedAnswer): Promise<Record<Key, string>[]> {
  const rows: Record<string, string>[] = [];
  for await (const batch of (await readResult(answer)).batches) {
    for (const row of readRows(batch)) {
      rows.push(Object.fromEntries(Object.entries(row).map(([name, value]) => [name, toText(value)])));
    }
  }
  return rows as Record<Key, string>[];
}

/** Reads an answer to its end, where a late exception would be, and closes it. */
export async function drain(answer: Answer): Promise<void> {
  try {
    for await (const _ of answer.chunks);
    const exception = await answer.explain(undefined);
    if (exception) throw exception;
  } catch (error) {
    throw await answer.explain(error);
  } finally {
    answer.close();
  }
}

/** Reads an answer in ArrowStream, and closes it. */
export async function readResult(answer: CheckedAnswer): Promise<Result> {
  const fail = async (error: unknown) => {
    const explained = await answer.explain(error);
    answer.close();
    // A gateway may end a body properly although the server's was cut.
    const cut = explained instanceof VecferryError && explained.code === "corrupt_input";
    throw cut ? explained.amend(explained.message, { transient: true }) : explained;
  };
  const stream = await readIpc(answer.chunks).catch(fail);

  async function* batches() {
    let rows = 0;
    try {
      // An exception can begin inside a batch and pass for its last bytes, so each waits for what follows it.
      let held: RecordBatch | undefined;
      for await (const batch of stream) {
        if (held) yield held;
        held = batch;
        rows += batch.numRows;
      }
      if (held) yield held;
    } catch (error) {
      await fail(error);
    } finally {
      answer.close();
    }
    answer.checkEnd?.(rows);
  }
  return { schema: stream.schema, batches: batches() };
}

/** Older servers send String as binary. */
function toText(value: unknown): string {
  return value instanceof Uint8Array ? Buffer.from(value).toString() : String(value?.valueOf() ?? "");
}

/** The client knows neither typed arrays nor marked floats. */
function toParameter(value: unknown): unknown {
  if (value instanceof WholeFloat) return value.value;
  if (isList(value)) return Array.from(value, toParameter);
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;

  const converted = {};
  for (const [key, member] of Object.entries(value)) setKey(converted, key, toParameter(member));
  return converted;
}
