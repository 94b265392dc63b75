import { library } from "../../tsup.base.ts";

export default library({
  entry: ["src/main.ts", "src/picture.ts", "src/slow-link.ts", "src/report-usage.ts"],
  format: ["esm"],
  dts: false,
});
