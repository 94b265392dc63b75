import { describeConnectors } from "@vecferry/locator";
import { library } from "../../tsup.base.ts";

export default async () =>
  library({
    entry: ["src/cli.ts"],
    format: ["esm"],
    dts: false,
    shims: false,
    define: { CONNECTORS: JSON.stringify(await describeConnectors()) },
  });
