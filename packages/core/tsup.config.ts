import { library } from "../../tsup.base.ts";

export default library({
  entry: {
    index: "src/index.ts",
    qdrant: "src/qdrant/index.ts",
    connector: "src/connector/index.ts",
    "qdrant-connector": "src/connector/qdrant.ts",
    "list-thread": "src/list-finder/list-thread.ts",
  },
});
