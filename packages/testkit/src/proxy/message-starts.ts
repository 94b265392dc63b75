const HTTP2_PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";

const FRAME_HEAD_BYTES = 9;
const HEADERS_FRAME = 1;

/** A request or its answer begins at this offset of a chunk. Both have the same `id`. */
export interface MessageStart {
  id: number;
  offset: number;
}

export interface MessageStarts {
  requests(chunk: Buffer): MessageStart[];
  answers(chunk: Buffer): MessageStart[];
}

export function isHttp2(firstChunk: Buffer): boolean {
  return firstChunk.toString("latin1", 0, 4) === HTTP2_PREFACE.slice(0, 4);
}

/** Finds where requests and answers begin in the bytes of one connection. */
export function messageStarts(firstChunk: Buffer): MessageStarts {
  if (!isHttp2(firstChunk)) return turns();
  return { requests: openedStreams(HTTP2_PREFACE.length), answers: openedStreams(0) };
}

/** In HTTP/1.1 the two sides take turns. */
function turns(): MessageStarts {
  let speaker = "";
  let id = 0;

  const turn = (side: string) => () => {
    if (speaker === side) return [];
    speaker = side;
    return [{ id: side === "client" ? ++id : id, offset: 0 }];
  };
  return { requests: turn("client"), answers: turn("server") };
}

/** In HTTP/2 a message begins with a stream's first HEADERS frame; a second one holds its trailers. */
function openedStreams(prefaceBytes: number): (chunk: Buffer) => MessageStart[] {
  const opened = new Set<number>();
  const head = Buffer.alloc(FRAME_HEAD_BYTES);
  let headBytes = 0;
  let toPass = prefaceBytes;

  return (chunk) => {
    const starts: MessageStart[] = [];
    let position = toPass;

    while (position < chunk.length) {
      const offset = position;
      const copied = chunk.copy(head, headBytes, position);
      position += copied;
      headBytes = (headBytes + copied) % FRAME_HEAD_BYTES;
      if (headBytes > 0) break;

      const id = head.readUInt32BE(5);
      if (head[3] === HEADERS_FRAME && !opened.delete(id)) {
        opened.add(id);
        starts.push({ id, offset });
      }
      position += head.readUIntBE(0, 3);
    }

    toPass = position - chunk.length;
    return starts;
  };
}
