import { optionError } from "@vecferry/core";
import { onFile } from "../errors.ts";
import { type FormatName, formatOfMagic, formatOfPath, formatOfText } from "../format-name.ts";
import { FORMATS } from "../formats.ts";
import type { InputFile } from "./input-file.ts";

/** The format of the first file. Refuses files that one reader cannot all read. */
export async function commonFormat(
  files: readonly InputFile[],
  chosen: FormatName | undefined,
): Promise<FormatName> {
  let first: { name: string; format: FormatName } | undefined;

  for (const file of files) {
    const format = await onFile("read", file.name, async () => {
      const head = await file.head();
      return formatOfMagic(head) ?? chosen ?? formatOfPath(file.name) ?? formatOfText(head);
    });

    first ??= { name: file.name, format };
    if (FORMATS[format].reader !== FORMATS[first.format].reader) {
      const mix = `${first.name} is ${first.format} and ${file.name} is ${format}`;
      throw optionError(`${mix}; choose one kind with a glob such as *.${first.format}`);
    }
  }
  return first?.format as FormatName;
}
