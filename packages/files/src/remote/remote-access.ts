import { linkedController, type RetryPolicy } from "@vecferry/core";
import { corrupt } from "../errors.ts";
import type { ByteRange, RandomAccess } from "../input/random-access.ts";
import { download, type RemoteFile } from "./download.ts";

/** The sections of one call share this many bytes, each by its length, for every block that they hold. */
const SHARED_BYTES = 16 * 1024 * 1024;
const MAX_BLOCK_BYTES = 4 * 1024 * 1024;
const MIN_BLOCK_BYTES = 64 * 1024;
const BLOCKS_AHEAD = 2;

/** A reader may look a little past the end of its section, as for a page header of unknown length. */
const OVERRUN_BYTES = 1024;

/** Reads a remote file by ranges. Closing it ends every request that is still under way. */
export function remoteAccess(file: RemoteFile, given: RetryPolicy): RandomAccess {
  const stop = linkedController([given.signal]);
  const policy = { ...given, signal: stop.signal };

  const access: RandomAccess = {
    size: file.size,
    close: async () => stop.abort(),
    stream: (start, end) => download(file, start, end, policy),

    async read(position, target) {
      if (position + target.length > file.size) throw corrupt("it is cut short");

      let filled = 0;
      for await (const chunk of download(file, position, position + target.length, policy)) {
        filled += chunk.copy(target, filled);
      }
      return target;
    },

    sections(ranges) {
      const total = ranges.reduce((sum, { start, end }) => sum + Math.max(end - start, 0), 1);

      return ranges.map(({ start, end }) => {
        const share = Math.ceil((SHARED_BYTES * (end - start + OVERRUN_BYTES)) / total);
        const blockBytes = Math.min(Math.max(share, MIN_BLOCK_BYTES), MAX_BLOCK_BYTES);
        return readAhead(access, { start, end: Math.min(end + OVERRUN_BYTES, file.size) }, blockBytes);
      });
    },
  };
  return access;
}

/** A view of one range for a reader that moves forward. The next blocks are fetched while it decodes this one. */
function readAhead(file: RandomAccess, { start, end }: ByteRange, blockBytes: number): RandomAccess {
  const blocks = new Map<number, Promise<Buffer>>();

  const fetchFrom = (first: number) => {
    for (let index = first; index <= first + BLOCKS_AHEAD; index++) {
      const position = start + index * blockBytes;
      if (position >= end || blocks.has(index)) continue;

      const block = file.read(position, Buffer.allocUnsafeSlow(Math.min(blockBytes, end - position)));
      // The failure of a block is reported when a read needs that block.
      block.catch(() => {});
      blocks.set(index, block);
    }
  };
  fetchFrom(0);

  return {
    size: file.size,
    close: async () => {},

    async read(position, target) {
      if (position < start || position + target.length > end) return file.read(position, target);

      for (let filled = 0; filled < target.length; ) {
        const offset = position + filled - start;
        const index = Math.floor(offset / blockBytes);
        // The next read may start a little before the end of this one, so one earlier block is kept until then.
        for (const held of blocks.keys()) if (held < (filled === 0 ? index : index - 1)) blocks.delete(held);

        fetchFrom(index);
        const block = (await blocks.get(index)) as Buffer;
        filled += block.copy(target, filled, offset - index * blockBytes);
      }
      return target;
    },
  };
}
