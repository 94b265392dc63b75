import { stringifyJson } from "@vecferry/core";
import { decoding, type ReadWire } from "@vecferry/core/qdrant";
import { collectionPath, consistencyQuery, type HttpConnection } from "@vecferry/transport-http";
import { decodePage, peekNextOffset } from "./decode-page.ts";

export function httpWire(connection: HttpConnection): ReadWire {
  return {
    async scroll(collection, { consistency, ...request }, limits) {
      const path = `${collectionPath(collection)}/points/scroll${consistencyQuery(consistency)}`;
      const bytes = await connection.request({
        method: "POST",
        path,
        body: stringifyJson(request),
        ...limits,
      });
      const decode = (payloadAsJson?: boolean) =>
        decoding(connection.address, () => decodePage(bytes, payloadAsJson));

      const peeked = peekNextOffset(bytes);
      if (!peeked) {
        const { next, points } = decode();
        return { next, bytes, decode: () => points };
      }
      return { next: peeked.next, bytes, decode: (payloadAsJson) => decode(payloadAsJson).points };
    },
  };
}
