import { quoteText, unquote } from "../sql-text.ts";
import type { Engine } from "./table-definition.ts";

export function isMergeTree(engine: string): boolean {
  return /^\w*MergeTree\b/.test(engine);
}

/** The engine combines or cancels rows that share a sorting key, whenever it merges parts. */
export function mergesRows(engine: string): boolean {
  return isMergeTree(engine) && !/^(Replicated|Shared)?MergeTree\b/.test(engine);
}

export function isReplicated(engine: string): boolean {
  return engine.startsWith("Replicated");
}

/** ClickHouse Cloud keeps one copy of such a table's rows, which all its servers read. */
export function isShared(engine: string): boolean {
  return engine.startsWith("Shared");
}

/** Other engines only point at rows that lie elsewhere. */
export function keepsOwnRows(engine: string): boolean {
  return isMergeTree(engine) || /^(Memory|Log|TinyLog|StripeLog)\b/.test(engine);
}

/** Where a Replicated engine keeps its state in ZooKeeper. It is undefined if the server's default applies. */
export function replicationPath({ name, args }: Engine): string | undefined {
  return isReplicated(name) && args[0]?.startsWith("'") ? unquote(args[0]) : undefined;
}

/** The arguments that say how rows merge, such as the version column. */
export function mergeArguments(engine: Engine): string[] {
  const hasPath = (isReplicated(engine.name) || isShared(engine.name)) && engine.args[0]?.startsWith("'");
  return engine.args.slice(hasPath ? 2 : 0);
}

/** The Replicated form of a MergeTree engine, with the path of `like` if that has one. */
export function replicated(engine: Engine, like?: Engine): Engine {
  if (!isMergeTree(engine.name) || isReplicated(engine.name) || isShared(engine.name)) return engine;

  const path = like && replicationPath(like) !== undefined ? like.args.slice(0, 2) : [];
  return { name: `Replicated${engine.name}`, args: [...path, ...engine.args] };
}

export function unreplicated(engine: Engine): Engine {
  return isReplicated(engine.name)
    ? { name: engine.name.slice("Replicated".length), args: mergeArguments(engine) }
    : engine;
}

/** Two tables with this engine do not become replicas of each other. */
export function hasPathPerTable(engine: Engine): boolean {
  return replicationPath(engine)?.includes("{uuid}") ?? true;
}

/**
 * The engine for a second table beside the first, with a path of its own. The server expands `{uuid}` only in a
 * statement that runs on several servers.
 */
export function withOwnPath(engine: Engine, suffix: string, expandsUuid: boolean): Engine {
  const path = replicationPath(engine);
  if (path === undefined || (expandsUuid && hasPathPerTable(engine))) return engine;

  const stem = path.replace(/(-vecferry-\w+)?\/?$/, "").replace("{uuid}", suffix);
  return { ...engine, args: [quoteText(`${stem}-vecferry-${suffix}`), ...engine.args.slice(1)] };
}
