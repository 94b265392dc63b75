import { join, resolve } from "node:path";
import { optionError } from "@vecferry/core";

export function isS3Path(path: string): boolean {
  return /^s3:\/\//i.test(path);
}

export function isWebPath(path: string): boolean {
  return /^https?:\/\//i.test(path);
}

/** Whether a path is an `s3://`, `https://` or `http://` URL. */
export function isRemotePath(path: string): boolean {
  return isS3Path(path) || isWebPath(path);
}

/** A path as messages may show it. The user, password and query of a web address can be secrets, so they go. */
export function displayName(path: string): string {
  if (isS3Path(path)) parseS3Path(path);
  if (!isWebPath(path)) return path;

  const { origin, pathname } = parseWebPath(path);
  return origin + pathname;
}

/** The name that tells one source or target from another, whatever the working folder is. */
export function fullName(path: string): string {
  return isRemotePath(path) ? displayName(path) : resolve(path);
}

/** The path of `name` in a local folder or under an `s3://` prefix. */
export function joinPath(folder: string, name: string): string {
  return isS3Path(folder) ? `${folder.replace(/\/$/, "")}/${name}` : join(folder, name);
}

/** The key is taken as it is written, without percent escapes, as the AWS command line does. */
export function parseS3Path(path: string): { bucket: string; key: string } {
  const [, bucket, key = ""] = /^s3:\/\/([\w.-]+)(?:\/(.*))?$/is.exec(path) ?? [];
  if (bucket !== undefined) return { bucket, key };

  throw optionError(
    "An s3:// URL is written s3://bucket/key. Name another server with the option endpoint, and give keys " +
      "in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.",
  );
}

export function parseWebPath(path: string): URL {
  if (URL.canParse(path)) return new URL(path);
  throw optionError(
    "The web address has no valid host and port. Write it as https://host/path/file.parquet.",
  );
}
