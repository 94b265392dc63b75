import { QDRANT_VERSIONS } from "@vecferry/testkit";
import { describeConformance } from "./conformance-suite.ts";

// The older versions run in conformance.servers.ts.
describeConformance(QDRANT_VERSIONS.at(-1));
