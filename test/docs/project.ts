import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { root } from "./pages.ts";

/** Makes `folder` a project in which the built packages, their dependencies and the command are installed. */
export function createProject(folder: string): void {
  const modules = join(folder, "node_modules");

  const link = (name: string, target: string) => {
    if (existsSync(join(modules, name))) return;
    mkdirSync(dirname(join(modules, name)), { recursive: true });
    symlinkSync(realpathSync(target), join(modules, name));
  };

  for (const entry of readdirSync(join(root, "packages"))) {
    const home = join(root, "packages", entry);
    const { name, dependencies = {} } = JSON.parse(readFileSync(join(home, "package.json"), "utf8"));

    link(name, home);
    for (const dependency of Object.keys(dependencies))
      link(dependency, join(home, "node_modules", dependency));
  }
  link("@types/node", join(root, "node_modules/@types/node"));

  const command = `#!/bin/sh\nexec "${process.execPath}" "${join(root, "packages/cli/dist/cli.js")}" "$@"\n`;
  mkdirSync(join(modules, ".bin"));
  writeFileSync(join(modules, ".bin", "vecferry"), command, { mode: 0o755 });
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
}
