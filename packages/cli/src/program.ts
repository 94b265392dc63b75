// Everything heavy is imported only once a command runs, so that help answers at once.
import { Command, Option } from "commander";
import { version } from "../package.json";
import type { Flags, Run } from "./flags.ts";
import { connectorHelp, optionNames, TOPICS } from "./help/connector-help.ts";
import { EXAMPLES, LOCATORS, OVERVIEW } from "./help/texts.ts";
import { printable } from "./terminal/printable.ts";

function repeatable(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value, earlier: string[] = []) => [...earlier, value]);
}

const from = () => repeatable("--from <KEY=VALUE>", "an option of the source; repeat for more");
const to = () => repeatable("--to <KEY=VALUE>", "an option of the target; repeat for more");
const connection = () => repeatable("--from <KEY=VALUE>", "a connection option, such as api_key or password");
const columns = () => repeatable("--columns <a,b>", "only these columns or nested keys");
const where = () => repeatable("--where <EXPR>", "only the rows that meet an SQL-like condition");

export function createProgram(): Command {
  const program = new Command("vecferry")
    .description("Move embeddings and their metadata between Qdrant, ClickHouse and files.")
    .version(version)
    .helpCommand(false)
    .exitOverride()
    .showHelpAfterError("Add --help for the usage.")
    .configureOutput({ outputError: (text, write) => write(withoutValues(text)) })
    .addHelpText("after", OVERVIEW);

  const add = (
    name: keyof typeof EXAMPLES,
    operands: string,
    summary: string,
    load: () => Promise<{ run: Run }>,
  ) =>
    program
      .command(name)
      .arguments(operands)
      .description(summary)
      .addHelpText("after", `\nExamples:\n${EXAMPLES[name]}`)
      .action(async (...given) => {
        const command = given.at(-1) as Command;
        const { execute } = await import("./execute.ts");
        await execute(load, command.args, command.opts<Flags>());
      });

  add("copy", "<SOURCE> <TARGET>", "load, export, back up or migrate", () => import("./commands/copy.ts"))
    .addOption(from())
    .addOption(to())
    .addOption(columns())
    .addOption(where())
    .option("--limit <N>", "at most this many rows")
    .option("--mode <MODE>", "if the target exists: append (default), overwrite, error or ignore")
    .option("--rejects <FILE>", "set bad rows aside in this JSON Lines file, and go on")
    .option("--checkpoint <FILE>", "record progress there; the same command then resumes")
    .option("--verify", "afterwards, compare the content of both sides")
    .option("--dry-run", "print mapping, splits and pushdown, and write nothing")
    .option("--concurrency <N>", "splits that run at once (default 4)")
    .option("--engine <ENGINE>", "where splits run: local (default) or spark")
    .option("--master <URL>", "for --engine spark; by default Spark's own setting")
    .option("--json", "print the summary as JSON")
    .option("-q, --quiet", "print only warnings and errors")
    .addHelpText("after", () => `\n${LOCATORS}\n\n${optionNames()}`);

  add("verify", "<SOURCE> <TARGET>", "compare a copy with its source", () => import("./commands/verify.ts"))
    .addOption(from())
    .addOption(to())
    .addOption(columns())
    .addOption(where())
    .option("--limit <N>", "only the first rows of the source")
    .option("--allow-extra", "accept rows that only the target has")
    .option("--json", "print the report as JSON")
    .option("-q, --quiet", "print only differences and errors");

  add("show", "<SOURCE>", "print the first rows as a table", () => import("./commands/show.ts"))
    .addOption(from())
    .addOption(columns())
    .addOption(where())
    .option("--limit <N>", "this many rows (default 10)")
    .option("--json", "print whole rows as JSON Lines");

  add("schema", "<SOURCE>", "print the columns and their types", () => import("./commands/schema.ts"))
    .addOption(from())
    .option("--json", "print Spark's StructType JSON");

  add("ls", "<SERVER>", "list collections, or databases and tables", () => import("./commands/ls.ts"))
    .addOption(connection())
    .option("--json", "print the list as JSON");

  add("sql", "<SERVER> <QUERY>", "run a statement on ClickHouse", () => import("./commands/sql.ts"))
    .addOption(connection())
    .addOption(repeatable("--param <NAME=VALUE>", "a value for {NAME:Type} in the query"))
    .option("--json", "print the rows as JSON Lines");

  for (const command of program.commands) command.option("--debug", "show stack traces");

  program
    .command("help [TOPIC]")
    .description(`help for a command, or the options of ${TOPICS.join(", ")}`)
    .action((topic: string | undefined) => help(program, topic));
  return program;
}

function help(program: Command, topic: string | undefined): void {
  const command = topic === undefined ? program : program.commands.find((each) => each.name() === topic);
  const text = connectorHelp(topic ?? "");

  if (command) command.outputHelp();
  else if (text) process.stdout.write(`${text}\n`);
  else program.error(`error: there is no such topic. Name a command, or one of ${TOPICS.join(", ")}.`);
}

/** Commander repeats an argument that it does not know, which may be `--api-key=...` or a URL with a password. */
function withoutValues(message: string): string {
  return printable(message.replace(/(unknown (?:option|command) '(?:-\w|[\w+-]*))[^\n]*'/, "$1'"));
}
