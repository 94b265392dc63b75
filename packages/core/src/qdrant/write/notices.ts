import { defineNotices } from "../../contract/notice.ts";

export const writeNotices = defineNotices({
  vector_scaled: {
    kind: "change",
    meaning: "The collection's distance is Cosine, so Qdrant scaled vectors to length 1. It counts vectors.",
  },
  vector_missing: {
    kind: "loss",
    meaning: "Points were written without a vector into a collection that has one.",
  },
  nan_replaced: { kind: "change", meaning: "`nan_as_null` stored null in place of NaN. It counts values." },
  answer_columns_dropped: {
    kind: "caution",
    meaning:
      "Points that a Qdrant client had dumped held `order_value`, `version`, `score` or `prefetch`, which are not payload.",
  },
  mapped_column_unseen: {
    kind: "loss",
    meaning: "No row had a column that an option of a Qdrant writer names. It may be misspelt.",
  },
  payload_double_moved: {
    kind: "caution",
    meaning: "`verify` allowed for payload doubles that Qdrant's parser had moved in their last digits.",
  },
  unknown_ids_skipped: {
    kind: "caution",
    meaning:
      "With `unknown_ids=ignore`, rows named points that do not exist. They are neither written nor rejected.",
  },
  collection_not_created: {
    kind: "caution",
    meaning: "There were no rows to take vector sizes from, so no collection was created.",
  },
  indexing_off: {
    kind: "caution",
    meaning: "The collection builds no vector index, so the job cannot restore indexing or wait for it.",
  },
  vector_settings_differ: {
    kind: "change",
    meaning:
      "The target's distance, datatype or sparse modifier is not that of the source, or not the one asked for.",
  },
  index_settings_differ: {
    kind: "caution",
    meaning: "The target's vector index, quantization or payload indexes are not those of the source.",
  },
  settings_completed: {
    kind: "caution",
    meaning:
      "An append gave an existing collection the payload indexes that it lacked, or finished its creation.",
  },
  settings_not_applied: {
    kind: "loss",
    meaning: "The created collection, read back, lacks settings that were asked for. It counts settings.",
  },
  settings_changed: {
    kind: "change",
    meaning: "An overwrite changes settings of the collection that no option names. It counts settings.",
  },
  settings_unreadable: {
    kind: "loss",
    meaning:
      "A collection has settings that vecferry cannot decode over gRPC, so a write can neither keep nor check them.",
  },
  snapshots_unlisted: {
    kind: "caution",
    meaning: "After an overwrite, the collection's earlier snapshots are no longer listed under its name.",
  },
  aliases_moved: {
    kind: "caution",
    meaning: "Other aliases of an overwritten collection now lead to the new points too.",
  },
  previous_collection_kept: {
    kind: "caution",
    meaning:
      "An overwrite left the old collection in place, for `keep_previous` or because it is not the job's to drop.",
  },
  overwrite_recovered: {
    kind: "caution",
    meaning:
      "An earlier overwrite had failed while it switched, and this job took up the collection that it had staged.",
  },
  server_version_unknown: {
    kind: "caution",
    meaning: "The server did not tell its version, so the job cannot promise that `insert_only` is obeyed.",
  },
});
