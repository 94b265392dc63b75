import { defineNotices } from "../../contract/notice.ts";

export const readNotices = defineNotices({
  vectors_not_read: {
    kind: "loss",
    meaning:
      "A collection's vectors were left out, because `with_vectors` was not set. Set it to true or false.",
  },
  vector_names_dropped: {
    kind: "change",
    meaning: "The `schema` option has one vector column for several named vectors, so their names are lost.",
  },
  integer_maybe_rounded: {
    kind: "change",
    meaning:
      "A payload has a double from 2^63 to 2^64, which is how gRPC sends an integer of that size. Read over HTTP to keep every digit.",
  },
  updates_still_queued: {
    kind: "loss",
    meaning:
      "Qdrant had acknowledged writes that it had not applied, and its queue stopped shrinking. The read may miss them.",
  },
  collection_changed: {
    kind: "loss",
    meaning:
      "The collection was written to during the read, or between a checkpoint and its resumption. Changes behind the cursor are missed; `sync` brings them over.",
  },
  alias_switched: {
    kind: "caution",
    meaning:
      "The alias was pointed elsewhere during the read. All rows are from the collection that it named at the start.",
  },
  shard_keys_unlisted: {
    kind: "loss",
    missesRows: true,
    meaning:
      "The server would not list the collection's shard keys or count its points, so a key whose ids all repeat under other keys may be missed.",
  },
  shard_layout_unknown: {
    kind: "caution",
    meaning:
      "The API key may not see how many shards and replicas each shard key has, so a copy gets the collection's defaults.",
  },
  source_settings_undecoded: {
    kind: "loss",
    meaning:
      "The collection has settings that are newer than our gRPC descriptors. Read over HTTP to export them.",
  },
});
