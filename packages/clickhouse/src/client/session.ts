import type { Settings } from "../options.ts";

/** One row with what a connection must know of its server and user. `disallowed_values` exists since 25.6. */
export const SESSION_SQL = `SELECT currentDatabase() AS database, version() AS version,
  toJSONString(groupArray([name, value, toString(readonly), ifNull(min, ''), ifNull(max, ''),
    toString(tuple(0, COLUMNS('^disallowed_values$')))])) AS settings
  FROM system.settings`;

/** The server applies the setting `limit` to a query and then hides it, so only a query's plan shows it. */
export const LIMIT_SQL = "EXPLAIN actions = 1 SELECT 1";

export type SessionRow = Record<"database" | "version" | "settings", string>;

type SettingRow = [
  name: string,
  value: string,
  readonly: string,
  min: string,
  max: string,
  disallowed: string,
];

/** The settings that a user's statements run with, and which of them the user may change. */
export class Session {
  readonly database: string;
  private readonly version: number[];
  private readonly settings: Map<string, SettingRow>;

  constructor({ database, version, settings }: SessionRow) {
    this.database = database;
    this.version = version.split(".").map(Number);
    this.settings = new Map((JSON.parse(settings) as SettingRow[]).map((row) => [row[0], row]));
  }

  /** Takes the value of `limit` from the answer to `LIMIT_SQL`. */
  learnLimit(plan: string): void {
    const [setting, limit] = [this.settings.get("limit"), /\bLimit (\d+)/.exec(plan)?.[1]];
    if (setting && limit) setting[1] = limit;
  }

  isAtLeast(year: number, month: number): boolean {
    const [ownYear = 0, ownMonth = 0] = this.version;
    return ownYear === year ? ownMonth >= month : ownYear > year;
  }

  /** The value in the user's profile. It is undefined if the server has no such setting. */
  value(name: string): string | undefined {
    return this.settings.get(name)?.[1];
  }

  /** Whether the server has the setting, and the user's constraints allow this value. */
  allows(name: string, value: string): boolean {
    const setting = this.settings.get(name);
    if (!setting) return false;

    const [, , readonly, min, max, disallowed] = setting;
    if (readonly !== "0" || disallowed.includes(`'${value}'`)) return false;

    // Zero lifts a limit, so it is above any maximum that an administrator has set.
    const isAboveMax =
      max !== "" && (Number(value) > Number(max) || (value === "0" && name.startsWith("max_")));
    return !isAboveMax && !(min !== "" && Number(value) < Number(min));
  }

  /** The wishes that can be sent without the statement being refused. */
  grant(wishes: Settings): Settings {
    return Object.fromEntries(Object.entries(wishes).filter(([name, value]) => this.allows(name, value)));
  }

  /** The value that a statement will run with if it wishes for `wish` and the user's options give `given`. */
  outcome(name: string, wish: string, given: Settings = {}): string {
    const value = given[name] ?? (this.allows(name, wish) ? wish : (this.value(name) ?? wish));
    return normalizeSetting(value);
  }
}

/** The server accepts `true` and `false` for 1 and 0. */
export function normalizeSetting(value: string): string {
  return /^(true|false)$/i.test(value) ? String(Number(/^t/i.test(value))) : value;
}

/**
 * Through a Distributed table, each statement would go to a random replica of each shard. With this, a read finds
 * what an insert has just stored, and the splits of a read see the same replica.
 */
export function sameReplicaWishes(session: Session): Settings {
  return session.value("load_balancing") === "random" ? { load_balancing: "first_or_random" } : {};
}
