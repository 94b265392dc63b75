import { defineNotices, type NoticeHandler } from "@vecferry/core";
import type { Schema } from "apache-arrow";
import type { FormatName } from "../format-name.ts";

export const OUTPUT_NOTICES = defineNotices({
  settings_not_exported: {
    kind: "loss",
    meaning:
      "The file's format holds only rows, so the collection's distance, indexes and other settings are not in it. Parquet and Arrow hold them.",
  },
});

/** The key under which a schema carries the description of the collection that its rows came from. */
const COLLECTION_KEY = "vecferry:qdrant:collection";
const FORMATS_WITH_METADATA: readonly FormatName[] = ["parquet", "arrow", "arrows"];

export function reportLostSettings(schema: Schema, format: FormatName, onNotice: NoticeHandler): void {
  if (!schema.metadata.has(COLLECTION_KEY) || FORMATS_WITH_METADATA.includes(format)) return;

  onNotice(
    OUTPUT_NOTICES.settings_not_exported(
      `A ${format} file holds no settings of the collection, such as its distance and indexes, so a collection ` +
        "restored from it is Cosine unless you pass --to distance=NAME. Parquet and Arrow files keep the settings.",
    ),
  );
}
