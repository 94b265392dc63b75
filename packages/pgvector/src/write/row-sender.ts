import { reportReject, type Task, VecferryError } from "@vecferry/core/connector";
import type pg from "pg";
import type { Database } from "../connection/database.ts";
import { describeAnswer, isRowFault, serverAnswer } from "../connection/errors.ts";
import type { Session } from "../connection/session.ts";
import { postgresNotices } from "../notices.ts";
import { showTable } from "../sql-text.ts";
import { type BufferedRow, inputRow, type RowBuffer } from "./row-buffer.ts";
import { type Destination, storeRows } from "./store-rows.ts";

const UNIQUE_VIOLATION = "23505";
const DEADLOCK = "40P01";

/** Sends a task's rows over one connection, a transaction at a time. */
export class RowSender {
  /** The rows that the server has stored. */
  written = 0;
  private session: Session | undefined;
  /** The buffers that will still be upserted before COPY is tried again. It doubles each time that COPY fails. */
  private upsertsLeft = 0;
  private upsertsAfterConflict = 1;

  constructor(
    private readonly database: Database,
    private readonly task: Task,
    private readonly label: string,
  ) {}

  /** Runs `work` in a transaction, and again on a new connection after a transient failure. */
  transaction<T>(work: (session: Session) => Promise<T>, { repeatable = true } = {}): Promise<T> {
    return this.database.retry(this.task.signal, async () => {
      let committing = false;
      try {
        this.session ??= await this.database.connect(this.task.signal, this.label);
        await this.database.begin(this.session, "write");
        const result = await work(this.session);

        committing = true;
        await this.session.run("COMMIT");
        return result;
      } catch (error) {
        await this.rollBack(error);
        const isUnknown = committing && error instanceof VecferryError && error.transient;
        if (repeatable || !isUnknown) throw error;
        const reason =
          "The last rows may have been stored, and the table has no key that would make it safe to send them again.";
        throw error.amend(`${error.message} ${reason}`, { transient: false });
      }
    });
  }

  /** Stores a buffer's rows, and rejects those that the server refuses. */
  async send(destination: Destination, buffer: RowBuffer): Promise<void> {
    // Most loads bring new keys, so they try COPY first, and upsert only once a key has been there.
    let replace = this.upsertsLeft > 0;
    if (replace) this.upsertsLeft--;

    const sendPart = async (rows: readonly BufferedRow[]): Promise<void> => {
      const fault = await this.tryRows(destination, buffer, rows, replace);
      if (!fault) return;

      if (!replace && fault.code === UNIQUE_VIOLATION && destination.key.length > 0) {
        replace = true;
        this.upsertsLeft = this.upsertsAfterConflict;
        this.upsertsAfterConflict *= 2;
        return sendPart(rows);
      }
      if (rows.length === 1) return this.reject(rows[0] as BufferedRow, fault);

      // The server does not say which row it refused, so the halves are sent apart, in their order.
      await sendPart(rows.slice(0, rows.length >> 1));
      await sendPart(rows.slice(rows.length >> 1));
    };
    await sendPart(buffer.rows);
  }

  async close(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    await session?.close();
  }

  /** Stores all the rows or none. It gives the server's answer if that blames a row. */
  private async tryRows(
    destination: Destination,
    buffer: RowBuffer,
    rows: readonly BufferedRow[],
    replace: boolean,
  ): Promise<pg.DatabaseError | undefined> {
    let stored: number;
    try {
      const repeatable = rows.every(({ id }) => id !== undefined);
      stored = await this.transaction((session) => storeRows(session, destination, buffer, rows, replace), {
        repeatable,
      });
    } catch (error) {
      const answer = serverAnswer(error);
      // Tasks that share ids can deadlock, and smaller transactions get past each other.
      if (answer && (isRowFault(answer) || (answer.code === DEADLOCK && rows.length > 1))) return answer;
      throw error;
    }

    this.written += rows.length;
    const { onId, onNotice } = this.task;
    if (onId && destination.key.length > 0) {
      // A key with a null in it replaces no row, so it gets an id that no other row has.
      for (const { id, number } of rows) onId(id ?? `\0${this.task.id} ${number}`);
    }
    if (stored < rows.length) {
      const message = `A trigger or rule of ${showTable(destination.table)} skipped rows, or sent them to another table.`;
      onNotice?.(postgresNotices.postgres_rows_skipped(message, rows.length - stored));
    }
    return undefined;
  }

  private reject({ number, batch, index }: BufferedRow, fault: pg.DatabaseError): Promise<void> {
    const column = fault.column ?? /^COPY .*, column (.*)$/m.exec(fault.where ?? "")?.[1];
    const reject = { row: number, column, reason: describeAnswer(fault), value: inputRow(batch, index) };
    return reportReject(reject, this.task.onReject);
  }

  /** Keeps the connection if the server only refused a statement, and otherwise drops it. */
  private async rollBack(error: unknown): Promise<void> {
    if (serverAnswer(error)?.severity === "FATAL" || !serverAnswer(error)) return this.close();
    await this.session?.run("ROLLBACK").catch(() => this.close());
  }
}
