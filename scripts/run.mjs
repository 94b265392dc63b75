// Usage: node scripts/run.mjs [--no-build | --no-types] [COMMAND ARG...]
// Installs and builds what is missing, then runs the command. Needs only Node and npm.
import { build, install, run } from "./workspace.mjs";

const words = process.argv.slice(2);
const flag = ["--no-build", "--no-types"].find((each) => each === words[0]);
const [command, ...args] = flag ? words.slice(1) : words;

install();
if (flag !== "--no-build") build([], { types: flag !== "--no-types" });
if (command) run(command, args);
