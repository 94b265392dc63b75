import type { ConnectorDescription } from "@vecferry/locator";

/** The build draws this from the connectors' schemas, so that help need not load them. */
declare const CONNECTORS: ConnectorDescription[];

export const TOPICS = ["files", "qdrant", "clickhouse"];

const SIDES = [
  ["source", "--from"],
  ["sink", "--to"],
] as const;

const REFERENCES = "A value may be env:NAME, for a secret in the environment, or file:PATH.";

/** The options of a topic's connectors on one side. One that only some of them have says which. */
function optionsOf(topic: string, side: "source" | "sink"): { name: string; text: string }[] {
  const connectors = CONNECTORS.filter(({ connector }) => connector.startsWith(topic));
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

/** Every option of a connector with its meaning; undefined if the topic names none. */
export function connectorHelp(topic: string): string | undefined {
  if (
    topic === "" ||
    !CONNECTORS.some(({ connector }) => [connector, connector.split("+")[0]].includes(topic))
  ) {
    return undefined;
  }

  const sections = SIDES.map(([side, flag]) => {
    const options = optionsOf(topic, side);
    const indent = Math.max(...options.map(({ name }) => name.length)) + 4;
    const lines = options.map(({ name, text }) => hanging(`  ${name}`, text, indent));
    return [`${side === "source" ? "Reading" : "Writing"} ${topic}, with ${flag} KEY=VALUE:`, ...lines].join(
      "\n",
    );
  });
  return [...sections, REFERENCES].join("\n\n");
}

/** The names of all connectors' options. */
export function optionNames(): string {
  const lines = TOPICS.flatMap((topic) =>
    SIDES.map(([side, flag]) => {
      const names = optionsOf(topic, side).map(({ name }) => name);
      return hanging(`  ${topic} ${flag}`, names.join(" "), 21);
    }),
  );
  return [
    `Connector options ("vecferry help ${TOPICS.join("|")}" explains them):`,
    ...lines,
    REFERENCES,
  ].join("\n");
}
