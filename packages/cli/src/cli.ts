#!/usr/bin/env node
import { CommanderError } from "commander";
import { EXIT } from "./exit-code.ts";
import { connectorsForHelp } from "./help/known-connectors.ts";
import { createProgram } from "./program.ts";

try {
  await createProgram(await connectorsForHelp(process.argv.slice(2))).parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
}
