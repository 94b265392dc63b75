import { crc32 } from "node:zlib";
import { ByteCursor } from "./byte-cursor.ts";
import { CHUNK, CHUNK_META, PAGE, ROW_GROUP } from "./format-ids.ts";
import { ThriftStruct } from "./thrift.ts";

/**
 * Takes a row group without dictionary pages out of `file`, to stand at `position` of another. Each page gets a
 * checksum on the way: without one, damage to a vector would go unnoticed, since any four bytes are a float.
 */
export function moveRowGroup(file: Buffer, group: ThriftStruct, position: number) {
  const pieces: Buffer[] = [];
  let end = position;
  let decodedSize = 0;

  const chunks = group.structs(ROW_GROUP.columns).map((chunk) => {
    const meta = chunk.requiredStruct(CHUNK.meta);
    const [from, storedSize] = [meta.count(CHUNK_META.dataOffset), meta.count(CHUNK_META.storedSize)];
    const start = end;

    for (const piece of withChecksums(file.subarray(from, from + storedSize))) {
      pieces.push(piece);
      end += piece.length;
    }

    const size = meta.count(CHUNK_META.size) + (end - start - storedSize);
    decodedSize += size;
    meta
      .setInt64(CHUNK_META.dataOffset, start)
      .setInt64(CHUNK_META.storedSize, end - start)
      .setInt64(CHUNK_META.size, size);

    // A page index holds positions of its own, and readers do without one.
    for (const id of CHUNK.pageIndexes) chunk.delete(id);
    return chunk.setInt64(CHUNK.offset, 0).setStruct(CHUNK.meta, meta).encode();
  });

  group.delete(ROW_GROUP.ordinal);
  group
    .setInt64(ROW_GROUP.offset, position)
    .setInt64(ROW_GROUP.size, decodedSize)
    .setInt64(ROW_GROUP.storedSize, end - position);
  return { pieces, end, description: group.setStructs(ROW_GROUP.columns, chunks).encode() };
}

function* withChecksums(pages: Buffer): Generator<Buffer> {
  for (const cursor = new ByteCursor(pages); cursor.at < pages.length; ) {
    const header = ThriftStruct.read(cursor);
    const body = cursor.take(header.count(PAGE.storedSize));
    yield header.setInt32(PAGE.crc, crc32(body) | 0).encode();
    yield body;
  }
}
