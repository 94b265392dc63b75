import type { CompletedPart } from "@aws-sdk/client-s3";
import { VecferryError } from "@vecferry/core";
import type { S3Connection } from "./s3-connection.ts";
import { headObject, objectAt } from "./s3-objects.ts";

/** S3 copies at most this much in one request. */
const MAX_COPY_BYTES = 5 * 1024 * 1024 * 1024;

/** Copies an object on the server, in parts if it is large. The copy appears whole or not at all. */
export async function copyObject(
  s3: S3Connection,
  from: string,
  to: string,
  partBytes = MAX_COPY_BYTES,
): Promise<void> {
  const source = objectAt(from);
  const target = objectAt(to);
  const CopySource = [source.Bucket, ...source.Key.split("/")].map(encodeURIComponent).join("/");

  const size = (await headObject(s3, from))?.ContentLength;
  if (size === undefined) throw new VecferryError("not_found", `${from} was removed; run the job again`);
  if (size <= partBytes)
    return void (await s3.send((client) => client.copyObject({ ...target, CopySource })));

  const { UploadId } = await s3.send((client) => client.createMultipartUpload(target));
  try {
    const Parts: CompletedPart[] = [];
    for (let start = 0; start < size; start += partBytes) {
      const PartNumber = Parts.length + 1;
      const CopySourceRange = `bytes=${start}-${Math.min(start + partBytes, size) - 1}`;
      const request = { ...target, UploadId, PartNumber, CopySource, CopySourceRange };
      const { CopyPartResult } = await s3.send((client) => client.uploadPartCopy(request));
      Parts.push({ PartNumber, ETag: CopyPartResult?.ETag });
    }
    await s3.send((client) =>
      client.completeMultipartUpload({ ...target, UploadId, MultipartUpload: { Parts } }),
    );
  } catch (error) {
    await s3.send((client) => client.abortMultipartUpload({ ...target, UploadId })).catch(() => {});
    throw error;
  }
}
