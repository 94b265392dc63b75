export { connectGrpc, GRPC_PORT, type GrpcConnection } from "./connection.ts";
