// npm runs this when it installs the repository as a dependency, which must give the `vecferry` command.
// It also runs after any install inside a checkout, where there is nothing to do.
import { realpathSync } from "node:fs";
import { relative } from "node:path";
import { assembleCommand, COMMAND } from "./tarballs.mjs";
import { build, install, root } from "./workspace.mjs";

const { INIT_CWD = root, npm_command, npm_config_user_agent = "" } = process.env;
const calledFromOutside = relative(root, realpathSync(INIT_CWD)).startsWith("..");

if (npm_config_user_agent.startsWith("npm/") && (calledFromOutside || npm_command === "pack")) {
  // Without the other packages, so that the test servers are not downloaded.
  install(["--filter-prod", `${COMMAND}...`, "--filter", "{.}"]);
  build([COMMAND], { types: false });
  assembleCommand();
}
