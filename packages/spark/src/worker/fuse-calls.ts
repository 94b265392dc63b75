import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { isRecord, parseJson, type Row, VecferryError } from "@vecferry/core";
import { withoutOptions } from "../formats/format.ts";
import { openFormat, ownOptions } from "../formats/open-format.ts";
import { FUSE_FORMAT } from "../formats/spark-fuse.ts";
import type { Channel, Command, Options } from "./protocol.ts";

async function fuseOptions(
  options: Options,
  direction: "source" | "sink",
  warn: Channel["warn"],
): Promise<Options> {
  const format = openFormat({ format: FUSE_FORMAT, options });
  return ownOptions(
    format,
    await format[direction](),
    format[direction === "sink" ? "source" : "sink"],
    warn,
  );
}

/** A config keeps `env:` and `file:` values as they are, for each executor to read. */
function withReferences(config: Options, given: Options): Options {
  const isReference = (name: string) => name in config && /^(env|file):/.test(String(given[name]));
  return { ...config, ...withoutOptions(given, (name) => !isReference(name)) };
}

export const readConfig: Command<"read_config"> = async ({ options }, { warn }) => {
  const { buildQdrantConfig } = await import("@vecferry/reader-http");
  const config: Options = buildQdrantConfig((await fuseOptions(options, "source", warn)) as never);

  // Unless the job names a number, the plan chooses one by the collection's size.
  return withReferences(
    { ...config, partitions: options.partitions, where: options.where, columns: options.columns },
    options,
  );
};

export const writeConfig: Command<"write_config"> = async ({ options }, { warn }) => {
  const { buildQdrantWriteConfig } = await import("@vecferry/writer-http");
  const own = await fuseOptions(options, "sink", warn);
  return withReferences(buildQdrantWriteConfig({ point_shape: false, ...own } as never), options);
};

export const writePoints: Command<"write_points"> = async ({ options }, { input, signal, warn }) => {
  const { writeQdrantPoints } = await import("@vecferry/writer-http");
  const own = await fuseOptions(options, "sink", warn);
  return writeQdrantPoints(readRecords(input), { ...own, signal, on_warning: warn } as never);
};

async function* readRecords(input: Channel["input"]): AsyncGenerator<Row> {
  let row = 0;

  for await (const line of createInterface({ input: Readable.from(input, { objectMode: false }) })) {
    if (line === "") return;

    row++;
    const record = parseJson(line);
    if (!isRecord(record)) throw new VecferryError("invalid_row", `Row ${row} is not a mapping.`, { row });
    yield record;
  }
  throw new VecferryError("corrupt_input", "The records ended before their end marker.");
}
