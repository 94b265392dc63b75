import { QDRANT_VERSIONS } from "@vecferry/testkit";
import { describeConformance } from "./conformance-suite.ts";

for (const version of QDRANT_VERSIONS.slice(0, -1)) describeConformance(version);
