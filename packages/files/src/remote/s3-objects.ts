import type { Readable } from "node:stream";
import type { HeadObjectOutput, ListObjectsV2Output } from "@aws-sdk/client-s3";
import { VecferryError } from "@vecferry/core";
import type { Entry } from "../input/file-tree.ts";
import { changedError, checkContentRange, type RemoteFile } from "./download.ts";
import { timeoutMs } from "./remote-options.ts";
import { parseS3Path } from "./remote-path.ts";
import type { S3Connection } from "./s3-connection.ts";
import { unlessMissing } from "./s3-errors.ts";

/** The two parameters by which a request names an object. */
export function objectAt(path: string): { Bucket: string; Key: string } {
  const { bucket, key } = parseS3Path(path);
  return { Bucket: bucket, Key: key };
}

/** What the keys of the objects in a folder start with. */
export function folderPrefix(path: string): string {
  const { key } = parseS3Path(path);
  return key === "" || key.endsWith("/") ? key : `${key}/`;
}

export async function headObject(
  s3: S3Connection,
  path: string,
  signal?: AbortSignal,
): Promise<HeadObjectOutput | undefined> {
  const object = objectAt(path);
  if (object.Key === folderPrefix(path)) return undefined;
  return s3.send((client, options) => client.headObject(object, options), signal).catch(unlessMissing);
}

function fileEntry(size = 0, modified?: Date, etag?: string): Entry {
  return { kind: "file", size, modified: modified?.getTime() ?? 0, version: versionOf(etag) };
}

/** Some servers quote an ETag in one answer and not in another. */
function versionOf(etag: string | undefined): string | undefined {
  return etag?.replaceAll('"', "") || undefined;
}

interface Listing {
  bucket: string;
  prefix: string;
  /** Lists one level, with a folder entry for each prefix below it. */
  shallow?: boolean;
  pageSize?: number;
  signal?: AbortSignal;
}

/** The keys under a prefix, fetched a page at a time. The key of a folder ends in a slash. */
export async function* listObjects(s3: S3Connection, listing: Listing): AsyncGenerator<[string, Entry]> {
  const { bucket, prefix, shallow, pageSize, signal } = listing;
  const request = { Bucket: bucket, Prefix: prefix, Delimiter: shallow ? "/" : undefined, MaxKeys: pageSize };
  let token: string | undefined;

  do {
    const page: ListObjectsV2Output = await s3.send(
      (client, options) => client.listObjectsV2({ ...request, ContinuationToken: token }, options),
      signal,
    );
    // A web page with status 200 would otherwise pass for an empty listing.
    if (page.IsTruncated === undefined && page.Name === undefined) {
      throw new VecferryError("refused", "the server's answer is no S3 listing; check the option endpoint");
    }

    for (const { Key = "", Size, LastModified, ETag } of page.Contents ?? []) {
      yield [Key, Key.endsWith("/") ? { kind: "folder" } : fileEntry(Size, LastModified, ETag)];
    }
    for (const { Prefix = "" } of page.CommonPrefixes ?? []) yield [Prefix, { kind: "folder" }];

    token = page.IsTruncated ? page.NextContinuationToken : undefined;
    if (page.IsTruncated && !token) {
      throw new VecferryError("unsupported", "the server cut the listing short, and gave no way to go on");
    }
  } while (token);
}

/** The object that a path names, or else the folder, which exists if any key starts with it. */
export async function describePath(
  s3: S3Connection,
  path: string,
  signal?: AbortSignal,
): Promise<Entry | undefined> {
  const head = await headObject(s3, path, signal);
  if (head) return fileEntry(head.ContentLength, head.LastModified, head.ETag);

  const listing = { bucket: parseS3Path(path).bucket, prefix: folderPrefix(path), pageSize: 1, signal };
  for await (const _ of listObjects(s3, { ...listing, shallow: true })) return { kind: "folder" };
  return undefined;
}

/** An object as it was listed. Every answer is checked against that, because some servers ignore If-Match. */
export function s3File(
  s3: S3Connection,
  path: string,
  size: number,
  version: string | undefined,
): RemoteFile {
  return {
    size,
    async *fetchRange(start, end, signal) {
      const request = {
        ...objectAt(path),
        Range: `bytes=${start}-${end - 1}`,
        IfMatch: version && `"${version}"`,
      };
      const answer = await s3.sendOnce((client, options) => client.getObject(request, options), signal);
      const body = answer.Body as Readable;
      let timer: NodeJS.Timeout | undefined;
      const watchForSilence = () => {
        const silent = () => body.destroy(new VecferryError("timeout", "The download has stalled."));
        timer = setTimeout(silent, timeoutMs(s3.settings));
      };

      try {
        if (version && (versionOf(answer.ETag) ?? version) !== version) throw changedError();
        checkContentRange(answer.ContentRange, start, size);

        watchForSilence();
        for await (const chunk of body) {
          clearTimeout(timer);
          yield chunk;
          watchForSilence();
        }
      } catch (error) {
        throw s3.translate(error);
      } finally {
        clearTimeout(timer);
        body.on("error", () => {}).destroy();
      }
    },
  };
}
