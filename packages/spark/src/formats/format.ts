import type { Sink, Source } from "@vecferry/core";
import type { Options } from "../worker/protocol.ts";

/** One direction of a connector. */
export interface End<T> {
  /** The names of its options. */
  names: readonly string[];
  /** It checks the values itself. */
  open(options: Options): T | Promise<T>;
}

/** What a format makes of a job's options. Its connectors are loaded only when they are needed. */
export interface Format {
  /** The job's options as the connectors name them. Names are in lower case. */
  options: Options;
  source(): Promise<End<Source>>;
  sink(): Promise<End<Sink>>;
  /** The jobs that it stands in for may pass options that nothing reads, so those are only warned of. */
  lenient?: boolean;
}

/** A connector's end, with the defaults that apply in Spark. */
export function connectorEnd<T>(
  schema: { shape: object },
  create: (options: never) => T,
  defaults: Options = {},
): End<T> {
  return {
    names: Object.keys(schema.shape),
    open: (options) => create({ ...defaults, ...options } as never),
  };
}

export function withoutOptions(options: Options, isDropped: (name: string) => boolean): Options {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !isDropped(name)));
}

/** Those of the options that a connector has. */
export function takenBy({ names }: End<unknown>, options: Options): Options {
  return withoutOptions(options, (name) => !names.includes(name));
}

export function lowerCased(options: Options): Options {
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [name.toLowerCase(), value]));
}
