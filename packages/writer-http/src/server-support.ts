import { qdrantServerSupport } from "@vecferry/core/qdrant";
import { connectHttp } from "@vecferry/transport-http";

/** What `clean` and `--all` do on a server. */
export const serverSupport = qdrantServerSupport("http", connectHttp);
