export { collectionPath } from "./api.ts";
export { connectHttp, type HttpConnection, type HttpRequest } from "./connection.ts";
