import type { Sink } from "../contract/sink.ts";
import type { Source } from "../contract/source.ts";
import type { Options } from "./connector.ts";

/** One direction of a Spark format. */
export interface SparkFormatSide<Made> {
  /** The names of its options. */
  names: readonly string[];
  /** It checks the values itself. */
  open(options: Options): Made | Promise<Made>;
}

/** What a format makes of the options of a Spark job. */
export interface SparkFormat {
  /** The job's options as the connector names them, in lower case. */
  options: Options;
  source?(): Promise<SparkFormatSide<Source>>;
  sink?(): Promise<SparkFormatSide<Sink>>;
  /** An unknown option gives a warning instead of an error. */
  lenient?: boolean;
}

/** What a connector adds to Spark. */
export interface SparkSupport {
  /** Each key is a name for Spark's `format(...)`. */
  formats?: Readonly<Record<string, (options: Options) => SparkFormat>>;
}
