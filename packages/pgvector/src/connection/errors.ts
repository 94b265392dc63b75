import { type ErrorCode, networkError, VecferryError } from "@vecferry/core/connector";
import pg from "pg";

/** Our code for an SQLSTATE or a class of them, with any remedy. The first match counts. */
const SQL_STATES: [pattern: RegExp, code: ErrorCode, remedy?: string][] = [
  [/^28/, "unauthenticated", "Check the user, the password and sslmode."],
  [/^3D000/, "not_found", "Check the database in the URL."],
  [/^(3F000|42P01)/, "not_found"],
  [/^42P07/, "already_exists"],
  [/^42501/, "permission_denied"],
  [/^25006/, "permission_denied", "The server is a standby, or this user's transactions are read-only."],
  [/^55P03/, "timeout", "Another session holds a lock on the table; pg_stat_activity shows which."],
  [/^53300/, "unavailable", "Lower the number of splits that run at once."],
  [/^08P01/, "refused"],
  [/^(08|57P0[1235]|25P03|40001|40P01)/, "unavailable"],
  [/^5[34]/, "limit_exceeded"],
  [/^0A/, "unsupported"],
];

/** What the server said, if the error is its answer to a statement. */
export function serverAnswer(error: unknown): pg.DatabaseError | undefined {
  const cause = error instanceof VecferryError ? error.cause : error;
  return cause instanceof pg.DatabaseError ? cause : undefined;
}

/** The server's message with its detail, which may quote a whole row and is therefore cut. */
export function describeAnswer({ message, detail }: pg.DatabaseError): string {
  if (!detail) return message;
  return `${message} (${detail.length > 200 ? `${detail.slice(0, 200)}…` : detail.replace(/\.$/, "")})`;
}

export function translateError(error: unknown, peer: { name: string; reached: boolean }): VecferryError {
  if (error instanceof VecferryError) return error;

  const answer = serverAnswer(error);
  if (answer) {
    const [, code = "refused", remedy = answer.hint] =
      SQL_STATES.find(([state]) => state.test(answer.code ?? "")) ?? [];
    const message = `${peer.name} answered: ${describeAnswer(answer)}.${remedy ? ` ${remedy}` : ""}`;
    return new VecferryError(code, message, { cause: error });
  }

  if (lacksTls(error)) {
    const message = `${peer.name} does not offer TLS, which sslmode asks for. Set sslmode=disable if the network is safe.`;
    return new VecferryError("unreachable", message, { cause: error });
  }
  if (error instanceof Error && error.message.startsWith("SASL:")) {
    return new VecferryError("unauthenticated", `The login to ${peer.name} failed: ${error.message}.`);
  }
  return networkError(error, peer);
}

export function lacksTls(error: unknown): boolean {
  const cause = error instanceof VecferryError ? error.cause : error;
  return cause instanceof Error && cause.message === "The server does not support SSL connections";
}

/** Whether the server refused a statement because of a row in it, so that the other rows can still be written. */
export function isRowFault({ code = "", routine }: pg.DatabaseError): boolean {
  // A row that a policy refuses has the same code as a missing privilege.
  if (code === "42501") return routine === "ExecWithCheckOptions";
  // These are bad values, broken constraints, a key twice in one statement, a trigger's RAISE, and too large a row.
  return /^(22|23|21000|P000[14]|54000)/.test(code) || routine === "exec_stmt_raise";
}
