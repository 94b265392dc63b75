import type { RecordBatch, Schema } from "apache-arrow";
import type { NoticeHandler } from "../contract/notice.ts";
import type { Options } from "./connector.ts";

/** The server that a command works on. */
export interface ServerRequest {
  /** The URL as the user gave it, which may hold a password. */
  url: string;
  /** The user's connection options, with `env:` and `file:` values already read. */
  options: Options;
  signal?: AbortSignal;
  onNotice?: NoticeHandler;
}

/** One line of `vecferry ls`: a collection, a table, or a database that has no tables. */
export interface ServerEntry {
  collection?: string;
  aliases?: string[];
  database?: string;
  /** The namespace of a table inside its database, in a store that has such. */
  schema?: string;
  table?: string;
  engine?: string;
  /** About how many rows it has. */
  rows?: number | bigint;
}

/** The rows that a statement gives. */
export interface StatementResult {
  schema: Schema;
  batches: AsyncIterable<RecordBatch>;
}

/** Something that a job left on a server because it was killed, such as a staging table. */
export interface JobLeftover {
  /** Names it for the user, and for `removeLeftover`. */
  name: string;
  /** What it is, in a few words: `staging table of an overwrite of films`. */
  description: string;
  rows?: number | bigint;
  /** Why `clean` must not remove it, if so: a job may still use it, or it is the only copy of some data. */
  keptBecause?: string;
}

/** A collection or table that `--all` moves. */
export interface ServerMember {
  /** The name that its users know. */
  name: string;
  /** The other names that lead to it. */
  aliases: string[];
  /** About how many rows it has. */
  rows?: number | bigint;
}

/** The commands that concern a whole server. A command whose methods are missing is refused. */
export interface ServerSupport {
  /** For `vecferry ls`. */
  list?(server: ServerRequest): Promise<ServerEntry[]>;
  /** For `vecferry sql`. It resolves with undefined for a statement that gives no rows. */
  sql?(
    server: ServerRequest,
    statement: string,
    params: Readonly<Record<string, string>>,
  ): Promise<StatementResult | undefined>;

  /** For `vecferry clean`. It changes nothing. */
  listLeftovers?(server: ServerRequest): Promise<JobLeftover[]>;
  /** For `vecferry clean --yes`. It gets an entry of `listLeftovers`, with any further keys that the entry had. */
  removeLeftover?(server: ServerRequest, leftover: JobLeftover): Promise<void>;

  /** For `--all`: what the server holds, without the leftovers of jobs. The options include those for its jobs. */
  listMembers?(server: ServerRequest): Promise<ServerMember[]>;
  /** For `--all`: the URL of one member, whatever characters its name has. */
  memberUrl?(serverUrl: string, name: string): string;
  /** For `--all`: makes each of the member's aliases lead to it. Calling it twice is safe. */
  createAliases?(server: ServerRequest, member: ServerMember): Promise<void>;
}
