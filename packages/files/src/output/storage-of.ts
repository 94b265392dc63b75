import { optionError } from "@vecferry/core";
import type { RemoteSettings } from "../remote/remote-options.ts";
import { isS3Path, isWebPath } from "../remote/remote-path.ts";
import { s3Storage } from "../remote/s3-storage.ts";
import { diskStorage } from "./disk-storage.ts";
import type { Storage } from "./storage.ts";

/** The storage that a path is in. It does no I/O. */
export function storageOf(path: string, settings: RemoteSettings): Storage {
  if (isWebPath(path)) {
    throw optionError(
      "A web address can only be read. To write to object storage, give s3://bucket/key and the option endpoint.",
    );
  }
  return isS3Path(path) ? s3Storage(settings) : diskStorage;
}
