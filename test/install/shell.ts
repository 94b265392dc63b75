import { execFile } from "node:child_process";
import { delimiter } from "node:path";
import { root } from "../docs/pages.ts";

/** Overrides that take away what `npm run` and this checkout add to the environment of a newcomer's shell. */
export const newcomer: NodeJS.ProcessEnv = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^(npm_|INIT_CWD$|NODE_PATH$)/.test(name))
      .map((name) => [name, undefined]),
  ),
  PATH: process.env.PATH?.split(delimiter)
    .filter((folder) => !folder.startsWith(root))
    .join(delimiter),
};

/** Runs a program, and gives its output. */
export function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  const options = { cwd, env: { ...process.env, ...newcomer, FORCE_COLOR: undefined }, maxBuffer: 1 << 26 };

  return new Promise((resolve, reject) => {
    execFile(command, args, options, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}
