import { createHash } from "node:crypto";
import { type ColumnPath, optionError, requireColumn, resolvePath } from "@vecferry/core";
import { Field, Null, Schema } from "apache-arrow";
import {
  type ColumnDescription,
  describeColumns,
  isStored,
  requireTable,
  type Table,
} from "../catalog/describe-table.ts";
import type { Connection, Request } from "../client/connection.ts";
import { sameReplicaWishes } from "../client/session.ts";
import { type SourceConfig, type TableRef, tableRef } from "../options.ts";
import { namesIn, quoteTable, subquery } from "../sql-text.ts";
import { fieldName, type Layout } from "../types/layout.ts";
import { NULL_MARKS } from "../types/null-marks.ts";

/** How merged rows are asked for: by FINAL after the table's name, or by the setting `final`. */
export type FinalForm = "clause" | "setting";

/** What a source reads: a table, a view or a query. */
export class Relation {
  readonly name: string;
  private readonly target: TableRef | string;

  constructor(
    readonly connection: Connection,
    readonly config: SourceConfig,
  ) {
    const { table, dbtable, query } = config;
    if ([table, dbtable, query].filter((given) => given !== undefined).length !== 1) {
      throw optionError('Give exactly one of "table", "dbtable" and "query".');
    }

    // JDBC users give a query as dbtable, in parentheses and with an alias.
    this.target = query ?? (dbtable?.startsWith("(") ? `SELECT * FROM ${dbtable}` : tableRef(config));

    // A query may hold a secret, such as the key of an s3() call, so names and splits leave its text out.
    const digest = (text: string) => createHash("sha256").update(text).digest("hex").slice(0, 8);
    this.name = connection.locate(
      typeof this.target === "string" ? { table: `(query ${digest(this.target)})` } : this.target,
    );
  }

  /** The user's SQL, if the relation is a query. */
  get query(): string | undefined {
    return typeof this.target === "string" ? this.target : undefined;
  }

  withFinal(form: FinalForm | undefined): Relation {
    if (form === undefined) return this;

    const settings = form === "setting" ? { ...this.config.settings, final: "1" } : this.config.settings;
    return new Relation(this.connection, { ...this.config, final: form === "clause", settings });
  }

  withoutFinal(): Relation {
    return new Relation(this.connection, { ...this.config, final: false });
  }

  /** The request for `SELECT list FROM relation clauses`. */
  async select(list: string, clauses: string, signal: AbortSignal | undefined): Promise<Request> {
    const request = this.request(`SELECT ${list} FROM ${await this.from(signal)} ${clauses}`, signal);
    const session = await this.connection.session(signal);

    const wishes = {
      ...sameReplicaWishes(session),
      // A Distributed table can have this among its own settings, and only a query's setting overrides that.
      skip_unavailable_shards: "0",
      // An index could otherwise skip the newest version of a row, and FINAL would give an older one.
      use_skip_indexes_if_final_exact_mode: "1",
      ...(session.value("use_skip_indexes_if_final_exact_mode") === undefined && {
        use_skip_indexes_if_final: "0",
      }),
    };
    return { ...request, wishes };
  }

  async describe(signal: AbortSignal | undefined): Promise<Description> {
    if (typeof this.target === "string") {
      return new Description(
        await describeColumns(this.connection, this.request(subquery(this.target), signal)),
      );
    }

    const table = await requireTable(
      this.connection,
      await this.connection.qualify(this.target, signal),
      signal,
    );
    return new Description(table.columns, table);
  }

  private async from(signal: AbortSignal | undefined): Promise<string> {
    if (typeof this.target === "string") return subquery(this.target);
    return (
      quoteTable(await this.connection.qualify(this.target, signal)) + (this.config.final ? " FINAL" : "")
    );
  }

  private request(sql: string, signal: AbortSignal | undefined): Request {
    const { params, settings, final } = this.config;
    if (typeof this.target !== "string") return { sql, settings, signal };

    const { database } = this.connection.endpoint;
    return { sql, params, database, settings: { ...(final && { final: "1" }), ...settings }, signal };
  }
}

/** The columns of a relation, whose types are only looked at once they are selected. */
export class Description {
  readonly hasMarks: boolean;
  private readonly readable: ColumnDescription[];
  /** For finding columns by name. */
  private readonly names: Schema;

  constructor(
    columns: ColumnDescription[],
    readonly table?: Table,
  ) {
    this.hasMarks = columns.some(({ name }) => name === NULL_MARKS);
    this.readable = columns.filter(
      ({ name, defaultKind }) => name !== NULL_MARKS && defaultKind !== "EPHEMERAL",
    );
    this.names = new Schema(
      this.readable.map(({ name }) => new Field(fieldName(name, table?.note), new Null())),
    );
  }

  /** The columns that `SELECT *` gives. */
  get stored(): ColumnPath[] {
    return this.readable.filter(isStored).map(({ name }) => [fieldName(name, this.table?.note)]);
  }

  /** Whether the user has a grant on every column that an expression names. */
  mayRead(expression: string): boolean {
    return !namesIn(expression).some((name) => this.table?.hiddenColumns.includes(name));
  }

  /** The columns in which these paths lie, each once. */
  layout(paths: readonly ColumnPath[]): Layout {
    const wanted = new Set(paths.map((path) => resolvePath(path, this.names)[0] ?? ""));
    const columns = [...wanted].map((wantedName) => {
      requireColumn(this.names, wantedName);
      const at = this.names.fields.findIndex((field) => field.name === wantedName);
      const { name, type } = this.readable[at] as ColumnDescription;
      return { name, type };
    });
    return { columns, marks: this.hasMarks, ...(this.table?.note && { note: this.table.note }) };
  }
}
