#!/usr/bin/env node
import module from "node:module";
import { CommanderError } from "commander";
import { EXIT } from "./exit-code.ts";
import { connectorsForHelp } from "./help/known-connectors.ts";
import { createProgram } from "./program.ts";

// Node 22 and later can keep the compiled code of the chunks that a command loads, for the next run.
(module as { enableCompileCache?(): unknown }).enableCompileCache?.();

try {
  await createProgram(await connectorsForHelp(process.argv.slice(2))).parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
}
