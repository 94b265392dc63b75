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
import { type Endpoint, toEndpoint } from "./endpoint.ts";
import { neverRan } from "./errors.ts";
import { type Answer, exchange, type Statement } from "./exchange.ts";

export interface Result {
  schema: Schema;
  /** Iterate them, if only to stop at once: that frees the connection. */
  batches: AsyncGenerator<RecordBatch>;
}

export interface Request extends Statement {
  /** Settings that are left out where the server lacks them or the user may not change them. */
  wishes?: Settings;
}

/** A ClickHouse server. It keeps no socket between statements. */
export class Connection {
  readonly endpoint: Endpoint;
  private readonly peer;
  private session: { database: string; changeable: Set<string> } | undefined;

  constructor(private readonly config: ConnectionConfig) {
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
    return this.endpoint.database ?? (await this.loadSession(signal)).database;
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

  /** One attempt. Close the answer. */
  async send({ wishes, params, ...statement }: Request): Promise<Answer> {
    const changeable = wishes && (await this.loadSession(statement.signal)).changeable;
    const granted = Object.entries(wishes ?? {}).filter(([name]) => changeable?.has(name));

    return exchange(this.endpoint, this.peer, this.config, {
      ...statement,
      params: params && (toParameter(params) as Record<string, unknown>),
      settings: { ...Object.fromEntries(granted), ...statement.settings },
    });
  }

  /** One attempt at a statement whose answer is of no interest. */
  async run(request: Request): Promise<void> {
    await drain(await this.send(request));
  }

  /** Runs a statement that may safely run twice. */
  command(sql: string, signal?: AbortSignal, wishes?: Settings): Promise<void> {
    return this.retry(() => this.run({ sql, signal, wishes }), signal);
  }

  /** The rows of a small query about the server, with each value as text. */
  rows<Key extends string>(request: Request): Promise<Record<Key, string>[]> {
    return this.retry(async () => {
      const rows: Record<string, string>[] = [];
      for await (const batch of (await readResult(await this.send(request))).batches) {
        for (const row of readRows(batch)) {
          rows.push(Object.fromEntries(Object.entries(row).map(([name, value]) => [name, toText(value)])));
        }
      }
      return rows as Record<Key, string>[];
    }, request.signal);
  }

  private async loadSession(signal: AbortSignal | undefined) {
    if (this.session) return this.session;

    const [row] = await this.rows<"database" | "names">({
      sql: `SELECT currentDatabase() AS database, arrayStringConcat(groupArray(name), ' ') AS names
        FROM system.settings WHERE NOT readonly`,
      signal,
    });
    this.session = { database: row?.database ?? "default", changeable: new Set(row?.names.split(" ")) };
    return this.session;
  }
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
export async function readResult(answer: Answer): Promise<Result> {
  const fail = async (error: unknown) => {
    const explained = await answer.explain(error);
    answer.close();
    // A gateway may end a body properly although the server's was cut.
    const cut = explained instanceof VecferryError && explained.code === "corrupt_input";
    throw cut ? explained.amend(explained.message, { transient: true }) : explained;
  };
  const stream = await readIpc(answer.chunks).catch(fail);

  async function* batches() {
    try {
      // An exception can begin inside a batch and pass for its last bytes, so each waits for what follows it.
      let held: RecordBatch | undefined;
      for await (const batch of stream) {
        if (held) yield held;
        held = batch;
      }
      if (held) yield held;
    } catch (error) {
      await fail(error);
    } finally {
      answer.close();
    }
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
