import type { z } from "zod";
import type { Sink } from "../contract/sink.ts";
import type { Source } from "../contract/source.ts";
import type { FolderSupport } from "./folder.ts";
import type { ServerSupport } from "./server.ts";
import type { SparkSupport } from "./spark.ts";

/** A connector's options by name. Each value is typed, or is the text that a command line or Spark passes. */
export type Options = Readonly<Record<string, unknown>>;

/** A value, or a function that imports it. With the function, a job loads only the code that it uses. */
export type Loadable<T> = T | (() => Promise<T>);

/** How to make a connector's source or its sink from a URL and the user's options. */
export interface SideDefinition<Made, Address> {
  /** The options that `create` takes. `vecferry help` lists each one that has a description. */
  schema: z.ZodObject;
  /** Makes the source or sink, without I/O. It checks its options itself, usually with `parseOptions`. */
  create(options: never): Made;
  /** The command's defaults, where they differ from those of `schema`. */
  defaults?: Options;
  /** The options that only the URL may set. The help leaves them out, and `--from` and `--to` refuse them. */
  urlOptions?: readonly string[];
  /**
   * Turns the parts of the URL into options, and throws if the URL does not say enough. `given` holds the user's
   * options by their lower-case names; they win over the result. Without this method, the parts are passed to `create` as they are.
   */
  optionsFromUrl?(address: Address, given: Options): Options;
}

export interface SourceDefinition<Address = object> extends SideDefinition<Source, Address> {
  /** Further defaults for a command that only shows the first `rows` rows, so that it answers quickly. */
  previewOptions?(rows: number): Options;
}

export interface SinkDefinition<Address = object> extends SideDefinition<Sink, Address> {
  /**
   * Options that the source has too, but with another meaning. When `verify` reads a target back, the source gets
   * each of the target's options that it knows, except these.
   */
  writeOnlyOptions?: readonly string[];
  /**
   * Defaults for that source, where the sink knows what the source would have to guess. `given` holds the user's
   * options for the target by their lower-case names.
   */
  readBackOptions?(address: Address, given: Options): Options;
}

/** One line of the list of sources and targets in `vecferry help`. */
export interface UrlForm {
  /** For example `qdrant+grpc://host:6334/collection`. */
  form: string;
  /** A few words beside it, such as the scheme for TLS. */
  note?: string;
}

/**
 * All that the command and Spark need to know of a kind of store. A package exports it under the name `connector`.
 * `Address` holds the parts of a URL.
 */
export interface Connector<Address extends object = object> {
  /** The topic of `vecferry help`. Connectors that are named `store+a` and `store+b` share the topic `store`. */
  name: string;
  /** The URL schemes that lead to it, in lower case and without `://`. */
  schemes: readonly string[];
  /** How its URLs are written. By default, the help shows its schemes. */
  urlForms?: readonly UrlForm[];
  /** Takes a URL apart, without I/O. A URL may hold a password, so no error may repeat it. */
  parseUrl(url: string): Address;
  /**
   * Text that is equal for two URLs that name the same data, so that a copy onto its own source is refused.
   * By default, two URLs name the same data if all their parts are equal.
   */
  identify?(address: Address): string | undefined;
  source?: Loadable<SourceDefinition<Address>>;
  sink?: Loadable<SinkDefinition<Address>>;
  /** The options whose values are secret. They are kept out of checkpoints, so they may change on resume. */
  secretOptions?: readonly string[];
  /** Other options that may change when a job is resumed, because they change no row: timeouts, retries. */
  tuningOptions?: readonly string[];
  /** What `ls`, `sql`, `clean` and `--all` do on a server. */
  server?: Loadable<ServerSupport>;
  /** How `--all` keeps a backup in one of its folders. */
  folder?: Loadable<FolderSupport>;
  /** Its own formats and catalog in Spark. The format `vecferry` works without this. */
  spark?: Loadable<SparkSupport>;
}

/** Declares a connector. It only gives the editor the type of the URL's parts. */
export function defineConnector<Address extends object>(connector: Connector<Address>): Connector<Address> {
  return connector;
}
