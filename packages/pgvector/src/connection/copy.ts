// Binary COPY, as two custom queries of `pg`. pg-copy-streams is not used, because it joins the server's messages
// into a byte stream, which copies every row twice and loses the rows' bounds, and because its stream ends before
// the server has confirmed the statement.
import { VecferryError } from "@vecferry/core/connector";
import type pg from "pg";
import type { Session } from "./session.ts";
import { streamResults } from "./stream-results.ts";

/** The signature, no flags, and no extension of the header. */
const HEADER = Buffer.from("PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0", "latin1");
/** A field count of -1. */
const TRAILER = Buffer.of(0xff, 0xff);

const COPY_DATA = "d".charCodeAt(0);
const COPY_DONE = Buffer.of("c".charCodeAt(0), 0, 0, 0, 4);
/** The server reads a message whole before it parses it, so smaller ones let it work while more arrive. */
const MESSAGE_BYTES = 128 * 1024;

/** Gathers rows into larger pieces. */
export interface RowCollector<T> {
  /** Takes a row, which starts with its field count. The bytes are only valid during the call. */
  add(row: Buffer): void;
  readonly full: boolean;
  /** Gives what was added since the last call, or undefined if nothing was. */
  flush(): T | undefined;
}

/** Runs a query through COPY, and yields the pieces that the collector makes of its rows. */
export function copyOut<T>(session: Session, query: string, collector: RowCollector<T>): AsyncGenerator<T> {
  return streamResults<T>(session, (queue) => {
    let received = 0;
    let failed = false;

    /** An exception must not reach `pg`, which calls the handlers from the socket's event. */
    const guarded =
      <Message>(handle: (message: Message) => void) =>
      (message: Message) => {
        try {
          if (!failed) handle(message);
        } catch (error) {
          failed = true;
          queue.fail(VecferryError.from(error));
          session.interrupt();
        }
      };

    const flush = () => {
      const piece = collector.flush();
      if (piece) queue.push(piece);
    };

    session.client.query({
      submit: (connection: pg.Connection) => connection.query(`COPY (${query}) TO STDOUT (FORMAT binary)`),

      // The protocol gives each row a message of its own. The header comes with the first.
      handleCopyData: guarded(({ chunk }: { chunk: Buffer }) => {
        const row =
          received === 0 ? chunk.subarray(HEADER.length + chunk.readUInt32BE(HEADER.length - 4)) : chunk;
        if (row.readInt16BE(0) === -1) return;

        received++;
        collector.add(row);
        if (collector.full) flush();
      }),

      handleCommandComplete: guarded(({ text }: { text: string }) => {
        if (text !== `COPY ${received}`) {
          throw new VecferryError("mismatch", `PostgreSQL reports "${text}", but ${received} rows arrived.`);
        }
        flush();
      }),
      handleReadyForQuery: queue.end,
      handleError: queue.fail,
    } as pg.Submittable);
  });
}

/** Sends encoded rows to a table's columns, and gives the number that the server has stored. */
export function copyIn(session: Session, tableAndColumns: string, rows: Uint8Array): Promise<number> {
  const send = (bytes: Uint8Array) => {
    const head = Buffer.of(COPY_DATA, 0, 0, 0, 0);
    head.writeUInt32BE(bytes.length + 4, 1);
    session.socket.write(head);
    session.socket.write(bytes);
  };

  return session.wait(
    () =>
      new Promise((resolve, reject) => {
        let stored = 0;
        session.client.query({
          submit: (connection: pg.Connection) =>
            connection.query(`COPY ${tableAndColumns} FROM STDIN (FORMAT binary)`),

          handleCopyInResponse() {
            session.socket.cork();
            send(HEADER);
            for (let at = 0; at < rows.length; at += MESSAGE_BYTES)
              send(rows.subarray(at, at + MESSAGE_BYTES));
            send(TRAILER);
            session.socket.write(COPY_DONE);
            session.socket.uncork();
          },

          handleCommandComplete({ text }: { text: string }) {
            stored = Number(text.slice("COPY ".length));
          },
          handleReadyForQuery: () => resolve(stored),
          handleError: reject,
        } as pg.Submittable);
      }),
  );
}
