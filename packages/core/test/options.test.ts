import { expect, it } from "vitest";
import { z } from "zod";
import { describeOptions, option, parseOptions } from "../src/index.ts";

const schema = z.object({
  collection_name: option.name().describe("The target"),
  batch_size: option.integer(1).default(64).describe("Points in a request"),
  wait: option.boolean().default(true),
  timeout: option.seconds().optional(),
  vector_names: option.list().optional(),
  filter: option.object().optional(),
  headers: option.headers().optional(),
  distance: option.oneOf(["Cosine", "Dot"]).optional(),
  api_key: option.token().optional(),
  ca_cert: option.certificate().optional(),
  schema: option.schema().optional(),
  id_field: option.name().nullable().default("id"),
  signal: option.signal().optional(),
});

const parse = (options: object) => parseOptions(schema, { collection_name: "docs", ...options });

it("fills in defaults, for null too unless null means something", () => {
  expect(parse({ batch_size: null, wait: undefined, id_field: null })).toEqual({
    collection_name: "docs",
    batch_size: 64,
    wait: true,
    id_field: null,
  });
});

it.each([
  ["batch_size", " 8 ", 8],
  ["wait", "FALSE", false],
  ["timeout", "0.5", 0.5],
  ["vector_names", "a, b", ["a", "b"]],
  ["vector_names", '["a,b"]', ["a,b"]],
  ["filter", '{"id": 18446744073709551615}', { id: 2n ** 64n - 1n }],
  ["headers", '{"X-Team": 7}', { "x-team": "7" }],
  ["distance", "dot", "Dot"],
  ["api_key", "secret\n", "secret"],
])("takes %s as the text %j, under a name in any case, and as its value", (name, text, value) => {
  expect(parse({ [name.toUpperCase()]: text })).toHaveProperty(name, value);
  expect(parse({ [name]: value })).toHaveProperty(name, value);
});

it.each([
  [{ collection_name: undefined }, 'Option "collection_name" is required.'],
  [{ collection_name: " " }, "not blank"],
  [{ batchSize: 1 }, 'Unknown option "batchSize". Did you mean "batch_size"?'],
  [{ collection: "a" }, 'Did you mean "collection_name"?'],
  [
    { batch_size: "", wait: "maybe" },
    'Option "batch_size" must be a whole number, 1 or more. Option "wait" must be true or false.',
  ],
  [{ timeout: Infinity }, "a number of seconds"],
  [{ filter: "{must" }, "invalid JSON"],
  [{ filter: "[]" }, "must be an object"],
  [{ headers: { a: { b: 1 } } }, "HTTP header"],
  [{ headers: { a: null } }, "HTTP header"],
  [{ ca_cert: "ca.pem" }, "not the name of its file"],
  [{ schema: "id INT" }, "df.schema.json()"],
  [{ signal: {} }, "an AbortSignal"],
])("refuses %o", (options, message) => {
  expect(() => parse(options)).toThrow(
    expect.objectContaining({ code: "invalid_option", message: expect.stringContaining(message) }),
  );
});

it("refuses a line break in a header without repeating the secret", () => {
  for (const options of [{ api_key: "hunter2\r\nx: y" }, { headers: { authorization: "hunter2\nx" } }]) {
    expect(() => parse(options)).toThrow(
      expect.objectContaining({ message: expect.not.stringContaining("hunter2") }),
    );
  }
});

it("describes the options that are meant for people", () => {
  expect(describeOptions(schema)).toEqual([
    { name: "collection_name", description: "The target", required: true },
    { name: "batch_size", description: "Points in a request", required: false, default: 64 },
  ]);
});
