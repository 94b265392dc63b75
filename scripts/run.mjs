// Usage: node scripts/run.mjs [--no-build] [COMMAND ARG...]
// Installs and builds what is missing, then runs the command. Needs only Node and npm.
import { build, install, run } from "./workspace.mjs";

const words = process.argv.slice(2);
const skipBuild = words[0] === "--no-build";
const [command, ...args] = skipBuild ? words.slice(1) : words;

install();
if (!skipBuild) build();
if (command) run(command, args);
