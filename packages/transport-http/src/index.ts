export { collectionPath, consistencyQuery } from "./api.ts";
export { connectHttp, type HttpConnection } from "./connection.ts";
export type { HttpRequest } from "./requester.ts";
