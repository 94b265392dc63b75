import type { Command, Requests } from "./protocol.ts";

const catalog = () => import("./catalog-commands.ts");

/** Each is loaded when it is first asked for, so that a new worker answers soon. */
export const COMMANDS: { [Name in keyof Requests]: () => Promise<Command<Name>> } = {
  describe: async () => (await import("../read/describe.ts")).describe,
  allows_pushdown: async () => (await import("../read/predicates.ts")).allowsPushdown,
  accept_predicates: async () => (await import("../read/predicates.ts")).acceptPredicates,
  plan: async () => (await import("../read/plan.ts")).plan,
  read: async () => (await import("../read/read.ts")).read,

  begin: async () => (await import("../write/begin.ts")).begin,
  write: async () => (await import("../write/write.ts")).write,
  commit: async () => (await import("../write/finish.ts")).commit,
  abort: async () => (await import("../write/finish.ts")).abort,
  delete: async () => (await import("../write/delete-rows.ts")).deleteRows,

  default_namespace: async () => (await catalog()).defaultNamespace,
  list_namespaces: async () => (await catalog()).listNamespaces,
  create_namespace: async () => (await catalog()).createNamespace,
  drop_namespace: async () => (await catalog()).dropNamespace,
  list_tables: async () => (await catalog()).listTables,
  find_table: async () => (await catalog()).findTable,
  create_table: async () => (await catalog()).createTable,
  keep_table: async () => (await catalog()).keepTable,
  discard_table: async () => (await catalog()).discardTable,
  drop_table: async () => (await catalog()).dropTable,
  rename_table: async () => (await catalog()).renameTable,
  run_command: async () => (await catalog()).runCommand,

  call: async () => (await import("./call.ts")).call,
  copy_split: async () => (await import("./copy-split.ts")).copySplit,
};
