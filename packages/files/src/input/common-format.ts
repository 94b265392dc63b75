import { optionError } from "@vecferry/core";
import { onFile } from "../errors.ts";
import { formatOfPath, type SourceFormatName } from "../format-name.ts";
import { readerOf } from "../formats.ts";
import type { InputFile } from "./input-file.ts";
import { formatOfMagic, formatOfText } from "./sniff-format.ts";

/** The format of the first file. Refuses files that one reader cannot all read. */
export async function commonFormat(
  files: readonly InputFile[],
  chosen: SourceFormatName | undefined,
): Promise<SourceFormatName> {
  let first: { name: string; format: SourceFormatName } | undefined;

  for (const file of files) {
    const format = await onFile("read", file.name, async () => {
      const head = await file.head();
      return (
        formatOfMagic(head) ??
        chosen ??
        formatOfPath(file.name) ??
        (/\.npy$/i.test(file.name) ? "npy" : formatOfText(head))
      );
    });

    first ??= { name: file.name, format };
    if (readerOf(format) !== readerOf(first.format)) {
      const mix = `${first.name} is ${first.format} and ${file.name} is ${format}`;
      throw optionError(`${mix}; choose one kind with a glob such as *.${first.format}`);
    }
  }
  return first?.format as SourceFormatName;
}
