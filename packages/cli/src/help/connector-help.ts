import type { ConnectorDescription } from "@vecferry/locator";

type Connectors = readonly ConnectorDescription[];

const SIDES = [
  ["source", "--from"],
  ["sink", "--to"],
] as const;

const REFERENCES = "A value may be env:NAME, for a secret in the environment, or file:PATH.";

/** The topics of `vecferry help`. Connectors that are named `store+a` and `store+b` share the topic `store`. */
export function topicsOf(connectors: Connectors): string[] {
  return [...new Set(connectors.map(({ connector }) => connector.split("+")[0] as string))];
}

/** The connectors that a topic, a connector's name or a scheme leads to. */
function about(topic: string, connectors: Connectors): Connectors {
  return connectors.filter(({ connector, schemes }) =>
    [connector, connector.split("+")[0], ...schemes].includes(topic),
  );
}

/** The options of some connectors on one side. An option that only some of them have says which. */
function optionsOf(connectors: Connectors, side: "source" | "sink"): { name: string; text: string }[] {
  const names = new Set(connectors.flatMap((each) => each[side].map(({ name }) => name)));

  return [...names].map((name) => {
    const found = connectors.flatMap(({ connector, [side]: options }) =>
      options.filter((option) => option.name === name).map((option) => ({ connector, ...option })),
    );
    const defaults = found.filter((each) => each.default != null && typeof each.default !== "object");
    const differ =
      defaults.length < found.length || defaults.some((each) => each.default !== defaults[0]?.default);
    const values = differ
      ? defaults.map((each) => `${each.default} for ${each.connector}`)
      : defaults.slice(0, 1).map((each) => each.default);

    const notes = [
      found.length < connectors.length && `${found.map(({ connector }) => connector).join(", ")} only`,
      found.every(({ required }) => required) && "required",
      values.length > 0 && `default ${values.join(", ")}`,
    ].filter(Boolean);
    return { name, text: `${found[0]?.description}${notes.length > 0 ? ` (${notes.join("; ")})` : ""}` };
  });
}

/** `head`, then `text` wrapped into a column that starts at `indent`. */
function hanging(head: string, text: string, indent: number): string {
  const width = Math.max(30, Math.min(process.stdout.columns || 100, 120) - indent - 1);
  const lines = text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
  return head.padEnd(indent) + lines.join(`\n${" ".repeat(indent)}`);
}

function urlLines(connectors: Connectors): string[] {
  const forms = connectors.flatMap(({ urlForms }) => urlForms);
  const width = Math.max(...forms.map(({ form }) => form.length));
  return forms.map(({ form, note = "" }) => `  ${form.padEnd(width)}   ${note}`.trimEnd());
}

/** How the sources and targets of all connectors are written. */
export function locatorHelp(connectors: Connectors): string {
  return ["A SOURCE or TARGET is one of:", ...urlLines(connectors)].join("\n");
}

/** The URLs of a connector, and every option with its meaning. It is undefined if the topic names no connector. */
export function connectorHelp(topic: string, all: Connectors): string | undefined {
  const connectors = about(topic, all);
  if (connectors.length === 0) return undefined;

  const sections = SIDES.flatMap(([side, flag]) => {
    const options = optionsOf(connectors, side);
    if (options.length === 0) return [];

    const indent = Math.max(...options.map(({ name }) => name.length)) + 4;
    const title = `${side === "source" ? "Reading" : "Writing"} ${topic}, with ${flag} KEY=VALUE:`;
    return [[title, ...options.map(({ name, text }) => hanging(`  ${name}`, text, indent))].join("\n")];
  });
  return [locatorHelp(connectors), ...sections, REFERENCES].join("\n\n");
}

/** The names of all connectors' options. */
export function optionNames(connectors: Connectors): string {
  const topics = topicsOf(connectors);
  const indent = Math.max(...topics.map((topic) => `  ${topic} --from  `.length));

  const lines = topics.flatMap((topic) =>
    SIDES.flatMap(([side, flag]) => {
      const names = optionsOf(about(topic, connectors), side).map(({ name }) => name);
      return names.length > 0 ? [hanging(`  ${topic} ${flag}`, names.join(" "), indent)] : [];
    }),
  );
  const title = `Connector options ("vecferry help ${topics.join("|")}" explains them):`;
  return [title, ...lines, REFERENCES].join("\n");
}
