import type { ProxiedRequest, ServerControl } from "@vecferry/testkit";
import type { Row } from "../rows.ts";

/** A source or target, made and read without vecferry. */
export interface TestStore {
  /** The server that the command should reach; none for files. */
  server?: { url: string; carriesRows(request: ProxiedRequest): boolean; victim: Victim };
  /** `host` is that of the proxy before the server. */
  locator(host: string): string;
  options: Record<string, string | number>;
}

export interface Target extends TestStore {
  /** No rows if it does not exist. */
  read(): Promise<Row[]>;
  /** Removes what a failed job has added, as its message may ask. */
  removeNewRows(): Promise<void>;
  /** Staging collections, tables and files. */
  leftovers(): Promise<string[]>;
}

/** The process that a schedule may kill. `restart` resolves when it serves again. */
export type Victim = Pick<ServerControl, "kill" | "restart">;

/** Registers what must happen when the schedule is over. */
export type Defer = (step: () => unknown) => void;
