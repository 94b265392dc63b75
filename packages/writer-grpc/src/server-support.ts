import { qdrantServerSupport } from "@vecferry/core/qdrant";
import { connectGrpc } from "@vecferry/transport-grpc";

/** What `clean` and `--all` do on a server. */
export const serverSupport = qdrantServerSupport("grpc", connectGrpc);
