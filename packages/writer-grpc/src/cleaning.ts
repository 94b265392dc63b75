import { qdrantCleaning } from "@vecferry/core/qdrant";
import { connectGrpc } from "@vecferry/transport-grpc";

/** Lists and removes what killed overwrites left on a server. */
export const cleaning = qdrantCleaning("grpc", connectGrpc);
