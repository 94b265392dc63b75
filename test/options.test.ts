// docs/options.md is generated from the connectors' schemas, by `npm run docs`.
import { describeOptions } from "@vecferry/core";
import { listConnectors, load } from "@vecferry/locator";
import { expect, it } from "vitest";
import { expectGeneratedTable, markdownTable } from "./docs/generated.ts";
import { readPage } from "./docs/pages.ts";

const PAGE = "docs/options.md";
const SIDES = { source: "reading", sink: "writing" };
const TRANSPORTS = { grpc: "gRPC", http: "HTTP" };

/** The source or the sink of each built-in connector. */
const ends = await Promise.all(
  listConnectors().flatMap((connector) =>
    Object.entries(SIDES)
      .filter(([side]) => connector[side])
      .map(async ([side, activity]) => {
        const [store, transport] = connector.name.split("+");
        return { store, transport: TRANSPORTS[transport], activity, ...(await load(connector[side])) };
      }),
  ),
);

const unique = (values) => [...new Set(values)];
const code = (value) => `\`${typeof value === "string" ? value : JSON.stringify(value)}\``;

/** Where in a connector some of its ends are: "both", "reading", or "writing over gRPC". */
function placeOf(some, all) {
  if (some.length === all.length) return "both";

  const [activities, transports] = ["activity", "transport"].map((key) =>
    unique(some.map((end) => end[key])),
  );
  if (activities.length === 2 && transports.length === 1 && transports[0]) return transports[0];

  const places = activities.flatMap((activity) => {
    const [own, every] = [some, all].map((list) => list.filter((end) => end.activity === activity));
    return own.length === every.length
      ? activity
      : own.map(({ transport }) => `${activity} over ${transport}`);
  });
  return places.join(" and ");
}

/** One value if all the uses of an option agree, and otherwise each value with its place. */
function valuesOf(uses, textOf) {
  const texts = unique(uses.map(textOf));
  if (texts.length === 1) return texts[0];

  const all = uses.map(({ end }) => end);
  const endsWith = (text) => uses.filter((use) => textOf(use) === text).map(({ end }) => end);
  return texts
    .filter(Boolean)
    .map((text) => `${text} (${placeOf(endsWith(text), all)})`)
    .join(", ");
}

function defaultOf(uses) {
  const inLibrary = (use) => (use.required ? "required" : use.default === undefined ? "" : code(use.default));
  const inCommand = (use) => {
    const value = use.end.defaults?.[use.name];
    return value === undefined || code(value) === inLibrary(use) ? "" : code(value);
  };

  const command = valuesOf(uses, inCommand);
  return [valuesOf(uses, inLibrary), command && `command: ${command}`].filter(Boolean).join("; ");
}

function meaningOf({ description, name, end }) {
  const sentence = description
    .replace(/^(?!true|false)[a-z](?=[a-z']*[ ,])/, (letter) => letter.toUpperCase())
    .replace(/\.?$/, ".")
    .replace(/`[^`]*`|[*<\\]/g, (text) => (text.length > 1 ? text : `\\${text}`));
  return end.urlOptions?.includes(name) ? `${sentence} The command takes it from the path or URL.` : sentence;
}

function optionTable(store) {
  const own = ends.filter((end) => end.store === store);
  const uses = own.flatMap((end) => describeOptions(end.schema).map((option) => ({ ...option, end })));
  const keyOf = (use) => `${use.name} ${use.description}`;

  const rows = unique(uses.map(keyOf)).map((key) => {
    const same = uses.filter((use) => keyOf(use) === key);
    const place = placeOf(
      same.map(({ end }) => end),
      own,
    );
    return [code(same[0].name), place, defaultOf(same), meaningOf(same[0])];
  });

  const rank = ([, place]) => (place.startsWith("reading") ? 1 : place.startsWith("writing") ? 2 : 0);
  rows.sort((left, right) => rank(left) - rank(right));
  return markdownTable(["Option", "For", "Default", "Meaning"], rows);
}

it.each(unique(ends.map(({ store }) => store)))("the options of %s are current in the docs", (store) => {
  expectGeneratedTable(PAGE, store, optionTable(store));
});

it("the docs name the options that only a program can give", () => {
  const names = ends.flatMap(({ schema }) =>
    Object.keys(schema.shape).filter((name) => !schema.shape[name].description),
  );
  const { prose } = readPage(PAGE);
  expect(unique(names).filter((name) => !prose.includes(code(name)))).toEqual([]);
});
