// Everything heavy is imported only once a command runs, so that help answers at once.
import type { ConnectorDescription } from "@vecferry/locator";
import { Command, Option } from "commander";
import { version } from "../package.json";
import type { Flags, Run } from "./flags.ts";
import { connectorHelp, locatorHelp, optionNames, topicsOf } from "./help/connector-help.ts";
import { EXAMPLES, OVERVIEW } from "./help/texts.ts";
import { printable } from "./terminal/printable.ts";

function repeatable(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value, earlier: string[] = []) => [...earlier, value]);
}

const from = () => repeatable("--from <KEY=VALUE>", "an option of the source; repeat for more");
const to = () => repeatable("--to <KEY=VALUE>", "an option of the target; repeat for more");
const connection = () => repeatable("--from <KEY=VALUE>", "a connection option, such as api_key or password");
const rate = () => new Option("--rate <N>", "at most this many rows a second");
const rejects = () => new Option("--rejects <FILE>", "set bad rows aside in this JSON Lines file, and go on");
const maxRejects = () => new Option("--max-rejects <N|P%>", "fail if more rows than this are rejected");
const strict = () => new Option("--strict", "fail if anything would be lost or changed");

/** The flags that select rows and reshape them, in the order in which they apply. */
function addRowFlags(command: Command): Command {
  return command
    .addOption(repeatable("--columns <a,b>", "only these columns or nested keys"))
    .addOption(repeatable("--where <EXPR>", "only the rows that meet an SQL-like condition"))
    .addOption(repeatable("--rename <OLD=NEW>", "rename or move a column or nested key, such as a.b"))
    .addOption(repeatable("--drop <PATH>", "leave out a column or nested key"))
    .addOption(repeatable("--set <PATH=VALUE>", "give every row this value: JSON, or else text"))
    .addOption(repeatable("--transform <FILE>", "a module whose default export turns rows into other rows"));
}

/** The flags that turn a job on one collection into one on a whole server. */
function addAllFlags(command: Command): void {
  command
    .option("--all", "every collection of a server, with its aliases; a folder is a backup")
    .addOption(repeatable("--match <GLOB>", "with --all, only these collections; !GLOB leaves some out"));
}

const isForAll = ({ all, match }: Flags) => all || match;

/** It belongs to the whole program, so it may stand before or after the name of a command. */
export const pluginFlag = () =>
  repeatable("--plugin <PACKAGE_OR_FILE>", "add an outside connector; repeat for more");

export function createProgram(connectors: readonly ConnectorDescription[]): Command {
  const topics = topicsOf(connectors).join(", ");
  const program = new Command("vecferry")
    .description("Move embeddings and their metadata between databases and files.")
    .version(version)
    .addOption(pluginFlag())
    .configureHelp({ showGlobalOptions: true })
    .helpCommand(false)
    .exitOverride()
    .showHelpAfterError("Add --help for the usage.")
    .configureOutput({ outputError: (text, write) => write(withoutValues(text)) })
    .addHelpText("after", () => `\n${locatorHelp(connectors)}\n\n${OVERVIEW}`);

  const add = (
    name: keyof typeof EXAMPLES,
    operands: string,
    summary: string,
    load: (flags: Flags) => Promise<{ run: Run }>,
  ) =>
    program
      .command(name)
      .arguments(operands)
      .description(summary)
      .addHelpText("after", `\nExamples:\n${EXAMPLES[name]}`)
      .action(async (...given) => {
        const command = given.at(-1) as Command;
        const { execute } = await import("./execute.ts");
        const flags = command.optsWithGlobals<Flags>();
        await execute(name, () => load(flags), command.args, flags);
      });

  const copy = add("copy", "<SOURCE> <TARGET>", "load, export, back up or migrate", (flags) =>
    isForAll(flags) ? import("./all/copy-all.ts") : import("./commands/copy.ts"),
  )
    .addOption(from())
    .addOption(to());
  addRowFlags(copy)
    .option("--limit <N>", "at most this many rows")
    .option("--mode <MODE>", "if the target exists: append (default), overwrite, error or ignore")
    .addOption(rejects())
    .addOption(maxRejects())
    .addOption(strict())
    .option("--checkpoint <FILE>", "record progress there; the same command then resumes")
    .option("--verify", "compare both sides; an overwrite replaces the old data only if they match")
    .option("--dry-run", "print mapping, splits and pushdown, and write nothing")
    .option("--concurrency <N>", "splits that run at once (default 4)")
    .addOption(rate())
    .option("--engine <ENGINE>", "where splits run: local (default) or spark")
    .option("--master <URL>", "for --engine spark; by default Spark's own setting")
    .option("--json", "print the summary as JSON")
    .option("-q, --quiet", "print only warnings and errors")
    .addHelpText("after", () => `\n${locatorHelp(connectors)}\n\n${optionNames(connectors)}`);

  const verify = add("verify", "<SOURCE> <TARGET>", "compare a copy with its source", (flags) =>
    isForAll(flags) ? import("./all/verify-all.ts") : import("./commands/verify.ts"),
  )
    .addOption(from())
    .addOption(to());
  addRowFlags(verify)
    .option("--limit <N>", "only the first rows of the source")
    .option("--allow-extra", "accept rows that only the target has")
    .addOption(strict())
    .addOption(rate())
    .option("--json", "print the report as JSON")
    .option("-q, --quiet", "print only differences and errors");

  const sync = add(
    "sync",
    "<SOURCE> <TARGET>",
    "make a target equal to its source, writing only what differs",
    (flags) => (isForAll(flags) ? import("./all/sync-all.ts") : import("./commands/sync.ts")),
  )
    .addOption(from())
    .addOption(to());
  addRowFlags(sync)
    .option("--delete", "delete the rows that only the target has")
    .option("--force", "let --delete remove more than half of the target")
    .option("--dry-run", "count what differs, print the first ids, and write nothing")
    .option("--watch <SECONDS>", "repeat until stopped, with this pause between passes")
    .option("--until-equal", "repeat until a pass finds nothing to write or delete")
    .option("--since-field <PATH>", "later passes read only rows that are recent by this time or number")
    .option("--since-overlap <N>", "how far before the newest value they start (default 60 seconds or units)")
    .addOption(rejects())
    .addOption(maxRejects())
    .addOption(strict())
    .addOption(rate())
    .option("--json", "print the summary as JSON")
    .option("-q, --quiet", "print only warnings and errors");

  for (const command of [copy, verify, sync]) addAllFlags(command);

  const show = add(
    "show",
    "<SOURCE>",
    "print the first rows as a table",
    () => import("./commands/show.ts"),
  ).addOption(from());
  addRowFlags(show)
    .option("--limit <N>", "this many rows (default 10)")
    .option("--json", "print whole rows as JSON Lines");

  add("schema", "<SOURCE>", "print the columns and their types", () => import("./commands/schema.ts"))
    .addOption(from())
    .option("--json", "print Spark's StructType JSON");

  add("ls", "<SERVER>", "list collections, or databases and tables", () => import("./commands/ls.ts"))
    .addOption(connection())
    .option("--json", "print the list as JSON");

  add("sql", "<SERVER> <QUERY>", "run an SQL statement", () => import("./commands/sql.ts"))
    .addOption(connection())
    .addOption(repeatable("--param <NAME=VALUE>", "a value for a placeholder in the query"))
    .option("--json", "print the rows as JSON Lines");

  add("clean", "<SERVER>", "list or remove what killed jobs left", () => import("./commands/clean.ts"))
    .addOption(connection())
    .option("--yes", "remove what can safely be removed")
    .option("--json", "print the list as JSON");

  for (const command of program.commands) command.option("--debug", "show stack traces");

  program
    .command("help [TOPIC]")
    .description(`help for a command, or the options of ${topics}`)
    .action((topic: string | undefined) => help(program, topic, connectors));
  return program;
}

function help(
  program: Command,
  topic: string | undefined,
  connectors: readonly ConnectorDescription[],
): void {
  const command = topic === undefined ? program : program.commands.find((each) => each.name() === topic);
  const text = connectorHelp(topic ?? "", connectors);

  if (command) command.outputHelp();
  else if (text) process.stdout.write(`${text}\n`);
  else
    program.error(
      `error: there is no such topic. Name a command, or one of ${topicsOf(connectors).join(", ")}.`,
    );
}

/** Commander repeats an argument that it does not know, which may be `--api-key=...` or a URL with a password. */
function withoutValues(message: string): string {
  return printable(message.replace(/(unknown (?:option|command) '(?:-\w|[\w+-]*))[^\n]*'/, "$1'"));
}
