import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { getKey, isRecord, optionError, parseJson, type Row, VecferryError } from "@vecferry/core";
import type { Options } from "@vecferry/core/connector";
import { openFormat } from "../formats/open-format.ts";
import { optionsFor } from "../formats/options-for.ts";
import { sparkNotices } from "../notices.ts";
import type { Channel, Command } from "./protocol.ts";

/** Runs one of a format's own functions. */
export const call: Command<"call"> = async (request, { input, signal, onNotice }) => {
  const format = await openFormat(request);
  const run = getKey(format.calls ?? {}, request.name);
  if (!run) throw optionError(`The format ${request.format} has no function "${request.name}".`);

  const result = await run({
    optionsFor: (direction) => optionsFor(format, direction, onNotice),
    records: () => readRecords(input),
    signal,
    onWarning: (message) => onNotice(sparkNotices.spark_call_warning(message)),
  });
  return isRecord(result) ? withReferences(result, request.options) : result;
};

/** A config keeps `env:` and `file:` values as they are, for each executor to read. */
function withReferences(config: Options, given: Options): Options {
  const references = Object.entries(given).filter(
    ([name, value]) => name in config && /^(env|file):/.test(String(value)),
  );
  return { ...config, ...Object.fromEntries(references) };
}

async function* readRecords(input: Channel["input"]): AsyncGenerator<Row> {
  let row = 0;

  for await (const line of createInterface({ input: Readable.from(input, { objectMode: false }) })) {
    row++;
    const record = parseJson(line);
    if (!isRecord(record)) throw new VecferryError("invalid_row", `Row ${row} is not a mapping.`, { row });
    yield record;
  }
}
