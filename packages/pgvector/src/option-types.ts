// Generated from the options' schemas by scripts/generate-option-types.mjs. Do not edit it.

/** The options of `pgvectorSource`. */
export type SourceOptions = {
  /** postgres://user@host:5432/database[/table]; other options win over its parts. */
  url?: string | undefined;
  /** The server's host name, or the folder of its Unix socket. */
  host?: string | undefined;
  /**
   * The server's port.
   * @default 5432
   */
  port?: number | string | undefined;
  /** The user; by default PGUSER, or the system's user. */
  user?: string | undefined;
  /** The user's password; by default PGPASSWORD. */
  password?: string | undefined;
  /** The database; by default PGDATABASE, or the user's name. */
  database?: string | undefined;
  /** disable, allow, prefer, require, verify-ca or verify-full; by default PGSSLMODE, or prefer. */
  sslmode?:
    | "allow"
    | "disable"
    | "prefer"
    | "require"
    | "verify-ca"
    | "verify-full"
    | (string & {})
    | undefined;
  /** PEM text of a private certificate authority. */
  ca_cert?: Uint8Array | string | undefined;
  /** The file of a private certificate authority, or system. */
  sslrootcert?: string | undefined;
  /** The file of a client certificate. */
  sslcert?: string | undefined;
  /** The file of the client certificate's key. */
  sslkey?: string | undefined;
  /**
   * Whether the login is bound to the TLS connection: disable, prefer or require.
   * @default "prefer"
   */
  channel_binding?: "disable" | "prefer" | "require" | (string & {}) | undefined;
  /**
   * The name that pg_stat_activity shows.
   * @default "vecferry"
   */
  application_name?: string | undefined;
  /** Libpq's options, such as -c search_path=app. */
  options?: string | undefined;
  /**
   * PostgreSQL settings for each transaction, such as {"role": "loader"}.
   * @default {}
   */
  settings?: Record<string, string | number | boolean> | string | undefined;
  /**
   * Seconds that a connection and its login may take.
   * @default 30
   */
  connect_timeout?: number | string | undefined;
  /**
   * Seconds that the server may stay silent while rows move.
   * @default 300
   */
  timeout?: number | string | undefined;
  /**
   * Further attempts after a transient failure.
   * @default 3
   */
  max_retries?: number | string | undefined;
  /**
   * Seconds before the first retry; doubles each time.
   * @default 0.5
   */
  backoff_factor?: number | string | undefined;
  /** Table or schema.table, in its exact case. */
  table?: string | undefined;
  /** A SELECT to read instead of a table. */
  query?: string | undefined;
  /** Splits to read side by side; by default up to 4 for a large table with a primary key. */
  partitions?: number | string | undefined;
  /**
   * Read in the primary key's order, so that a broken read can go on.
   * @default true
   */
  ordered?: boolean | string | undefined;
  /**
   * Columns that travel as PostgreSQL's own text, which holds values such as infinity.
   * @default []
   */
  text_columns?: readonly string[] | string | undefined;
};

/** The options of `pgvectorSink`. */
export type SinkOptions = {
  /** postgres://user@host:5432/database[/table]; other options win over its parts. */
  url?: string | undefined;
  /** The server's host name, or the folder of its Unix socket. */
  host?: string | undefined;
  /**
   * The server's port.
   * @default 5432
   */
  port?: number | string | undefined;
  /** The user; by default PGUSER, or the system's user. */
  user?: string | undefined;
  /** The user's password; by default PGPASSWORD. */
  password?: string | undefined;
  /** The database; by default PGDATABASE, or the user's name. */
  database?: string | undefined;
  /** disable, allow, prefer, require, verify-ca or verify-full; by default PGSSLMODE, or prefer. */
  sslmode?:
    | "allow"
    | "disable"
    | "prefer"
    | "require"
    | "verify-ca"
    | "verify-full"
    | (string & {})
    | undefined;
  /** PEM text of a private certificate authority. */
  ca_cert?: Uint8Array | string | undefined;
  /** The file of a private certificate authority, or system. */
  sslrootcert?: string | undefined;
  /** The file of a client certificate. */
  sslcert?: string | undefined;
  /** The file of the client certificate's key. */
  sslkey?: string | undefined;
  /**
   * Whether the login is bound to the TLS connection: disable, prefer or require.
   * @default "prefer"
   */
  channel_binding?: "disable" | "prefer" | "require" | (string & {}) | undefined;
  /**
   * The name that pg_stat_activity shows.
   * @default "vecferry"
   */
  application_name?: string | undefined;
  /** Libpq's options, such as -c search_path=app. */
  options?: string | undefined;
  /**
   * PostgreSQL settings for each transaction, such as {"role": "loader"}.
   * @default {}
   */
  settings?: Record<string, string | number | boolean> | string | undefined;
  /**
   * Seconds that a connection and its login may take.
   * @default 30
   */
  connect_timeout?: number | string | undefined;
  /**
   * Seconds that the server may stay silent while rows move.
   * @default 300
   */
  timeout?: number | string | undefined;
  /**
   * Further attempts after a transient failure.
   * @default 3
   */
  max_retries?: number | string | undefined;
  /**
   * Seconds before the first retry; doubles each time.
   * @default 0.5
   */
  backoff_factor?: number | string | undefined;
  /** Table or schema.table, in its exact case. */
  table?: string | undefined;
  /**
   * Create a missing table, and the extension if need be.
   * @default false
   */
  create_table?: boolean | string | undefined;
  /** The columns of a new table's key, or of the unique index on which rows replace each other. */
  primary_key?: readonly string[] | string | undefined;
  /**
   * Types for a new table's columns, such as {"embedding": "halfvec"}.
   * @default {}
   */
  column_types?: Record<string, string | number | boolean> | string | undefined;
  /** Columns whose text or bytes are vectors, or a pattern such as dim_* for one column a dimension. */
  vector_field?: readonly string[] | string | undefined;
  /** What a vector's bytes or base64 hold: float32, float16, bfloat16, float64 or uint8. */
  vector_encoding?: "bfloat16" | "float16" | "float32" | "float64" | "uint8" | (string & {}) | undefined;
  /**
   * Columns that travel as PostgreSQL's own text, which holds values such as infinity.
   * @default []
   */
  text_columns?: readonly string[] | string | undefined;
  /**
   * Most rows in one transaction.
   * @default 20000
   */
  batch_size?: number | string | undefined;
  /**
   * A transaction ends with the row that reaches this size.
   * @default 8388608
   */
  batch_bytes?: number | string | undefined;
  /** Where an overwrite stages its rows; by default beside the table. */
  staging_schema?: string | undefined;
  /**
   * An overwrite uses TRUNCATE, which frees the old rows' space at once but makes readers wait.
   * @default false
   */
  truncate?: boolean | string | undefined;
  /**
   * Seconds that an overwrite waits for its lock on the table.
   * @default 30
   */
  lock_timeout?: number | string | undefined;
};
