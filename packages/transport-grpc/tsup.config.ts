import { bundledLicenses } from "../../scripts/bundled-licenses.mjs";
import { library } from "../../tsup.base.ts";

// The official client is a development dependency, so its protobuf schemas are bundled. As a dependency, it would
// bring a TypeScript compiler into every installation.
export default library({ esbuildPlugins: [bundledLicenses] });
