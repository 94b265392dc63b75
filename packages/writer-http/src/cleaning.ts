import { qdrantCleaning } from "@vecferry/core/qdrant";
import { connectHttp } from "@vecferry/transport-http";

/** Lists and removes what killed overwrites left on a server. */
export const cleaning = qdrantCleaning("http", connectHttp);
