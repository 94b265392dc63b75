import type { ServerControl } from "./server-process.ts";

/** The controls of a server that `variable` names and someone else runs: tests may use it, but not end it. */
export function borrowedServer(name: string, variable: string): ServerControl {
  const refuse = (): never => {
    throw new Error(`This test must control its ${name}. Unset ${variable} and provide a binary.`);
  };

  return {
    get pid() {
      return refuse();
    },
    logs: () => "",
    kill: async () => refuse(),
    restart: async () => refuse(),
    stop: async () => {},
  };
}
