// `node packages/spark/scripts/format-java.mjs`: formats the Java sources, and lints them.
import { lintJava } from "./java.mjs";

lintJava({ fix: true });
