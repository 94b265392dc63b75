// The script of a worker thread. It is an entry of the build, so that it lies beside the code that starts it.
import { parentPort } from "node:worker_threads";
import { findLists } from "./find-lists.ts";

export interface ListRequest {
  /** Holds a copy of the chunk at its start. */
  memory: SharedArrayBuffer;
  length: number;
  converts: boolean;
}

parentPort?.on("message", ({ memory, length, converts }: ListRequest) => {
  const lists = findLists(Buffer.from(memory, 0, length), converts);
  parentPort?.postMessage(lists, [lists.bounds.buffer, lists.floats.buffer]);
});
