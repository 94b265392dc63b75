import { inferSchema, type Row, restField } from "@vecferry/core";
import { Schema } from "apache-arrow";
import { describe, expect, it } from "vitest";
import { chooseMapping, type Options } from "../src/index.ts";

const v = [0.5, 1.5];
const sparse = { indices: [1], values: [0.5] };

describe.each([
  ["typed columns", (rows: Row[]) => inferSchema(rows)],
  ["schemaless rows", () => new Schema([restField()])],
])("chooseMapping, for %s", (_, schemaOf) => {
  const choose = (rows: Row[], options: Options = {}) => chooseMapping(options, schemaOf(rows), rows);

  it.each<[Row, object]>([
    [
      { vector: v, payload: { a: 1 } },
      { point_shape: "true", id_field: "" },
    ],
    [{ id: 1, vector: { text: v, words: sparse }, payload: {} }, { point_shape: "true" }],
    [{ id: 1, vector: v, year: 1999, scores: v }, { point_shape: "true" }],
    [
      { ID: 1, Embedding: v, user_id: 2, tags: [1, 2] },
      { id_field: "ID", vector_field: "Embedding" },
    ],
    [
      { docId: 1, features: v },
      { id_field: "docId", vector_field: "features" },
    ],
    [
      { id: 1, emb: [1, 0] },
      { id_field: "id", vector_field: "emb" },
    ],
    [
      { id: 1, embedding: "not parsed" },
      { id_field: "id", vector_field: "embedding" },
    ],
    [
      { id: 1, words: sparse },
      { id_field: "id", sparse_vector_fields: "words", sparse_vector_names: "words" },
    ],
    [
      { paid: true, title: "x" },
      { id_field: "", vector_field: "" },
    ],
  ])("maps %j", (row, options) => {
    expect(choose([row]).options).toEqual(options);
  });

  it("announces what it chose, and ids that repeat", () => {
    expect(
      choose([
        { id: 1, emb: v },
        { id: 1, emb: v },
      ]).notes,
    ).toEqual([
      'Using column "id" as the id.',
      'Some rows share their "id"; Qdrant keeps only the last of each.',
      'Using column "emb" as the vector.',
    ]);
  });

  it("chooses only what the options leave open", () => {
    const rows = [{ id: 1, a: v, b: v }];

    expect(choose(rows, { Vector_Fields: "a", vector_names: "a" }).options).toEqual({ id_field: "id" });
    expect(choose(rows, { id_field: "", payload_fields: "b" }).options).toEqual({ vector_field: "a" });
    expect(choose(rows, { point_shape: true }).options).toEqual({});
  });

  it("does not take lists of varying length for vectors", () => {
    const rows = [
      { id: 1, a: v, scores: [0.5] },
      { id: 2, a: v, scores: v },
    ];
    expect(choose(rows).options).toMatchObject({ vector_field: "a" });
  });

  it("shows the flags to add when more than one column would do", () => {
    expect(() => choose([{ doc_id: 1, user_id: 1, title_vec: v, "it's": v, words: sparse }])).toThrow(
      [
        "More than one column could be the id. Add one of:",
        "  --to id_field=doc_id",
        "  --to id_field=user_id",
        "  --to id_field=   (to generate ids)",
        "More than one column could be the vector. Add one of:",
        "  --to vector_field=title_vec",
        "  --to vector_field='it'\\''s'",
        "  --to sparse_vector_fields=words --to sparse_vector_names=words",
      ].join("\n"),
    );
    expect(() => choose([{ id: 1, vector: v, title_embedding: v }])).toThrow(
      "vector_fields=vector,title_embedding",
    );
    expect(() => choose([{ user_id: 1 }, { user_id: 1 }])).toThrow("could be the id, but repeats");
  });
});
