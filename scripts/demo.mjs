// Usage: npm run demo -- [OPTION]...
import { build, install } from "./workspace.mjs";

console.error("Installing and building; the first time takes a minute or so.");
install();
build(["@vecferry/demo"], { types: false });

// In this process, so that the demo's clean-up after Ctrl-C ends before the prompt returns.
await import(new URL("../apps/demo/dist/main.js", import.meta.url).href);
