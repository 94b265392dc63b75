// The pages whose examples need a server that takes more than Node to start. They run against the built packages.
import { createTempFolder } from "@vecferry/testkit";
import { afterAll, it } from "vitest";
import { allPages } from "./docs/pages.ts";
import { createProject } from "./docs/project.ts";
import { runPageIn } from "./docs/run-page.ts";

const project = createTempFolder("docs");
createProject(project.path);
afterAll(project.remove);

for (const page of allPages().filter(({ needs }) => needs)) {
  // On a new machine the time includes installing the server.
  it(`the examples of ${page.path} run`, () => runPageIn(project.path, page), 600_000);
}
