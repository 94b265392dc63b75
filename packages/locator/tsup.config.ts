import { library } from "../../tsup.base.ts";

// With splitting, tsup turns `import()` into `require()` in the CommonJS build, which cannot load a plug-in in ESM.
export default library({ splitting: false });
