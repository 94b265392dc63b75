// The AWS upload helper is not used: it copies every chunk into new buffers, retries outside our policy, and
// cannot tell that an upload whose last answer was lost has in fact completed.
import { randomUUID } from "node:crypto";
import type { CompletedPart } from "@aws-sdk/client-s3";
import { linkedController, VecferryError } from "@vecferry/core";
import type { Output } from "../output/output.ts";
import { alreadyExists } from "../output/single-file.ts";
import type { S3Connection } from "./s3-connection.ts";
import { headObject, objectAt } from "./s3-objects.ts";

const DEFAULT_PART_BYTES = 8 * 1024 * 1024;
const PARTS_IN_FLIGHT = 3;
const MAX_PARTS = 10_000;

/** From this part on, parts double in size with every thousand, so that the default size reaches 500 GiB. */
const GROWTH_STARTS = 5000;

/** The metadata by which an upload knows the object as its own. */
const UPLOAD_MARK = "vecferry-upload";

interface UploadOptions {
  signal?: AbortSignal;
  /** Fail if the object exists by the time that the upload completes. */
  onlyNew?: boolean;
}

/** Streams bytes into one object, through a few buffers that are used again and again. */
export class S3Upload implements Output {
  private readonly object: { Bucket: string; Key: string };
  private readonly mark = randomUUID();
  private readonly stop: AbortController;
  private readonly parts: CompletedPart[] = [];
  /** Each resolves with its buffer when its part has arrived. */
  private readonly inFlight: Promise<Buffer>[] = [];
  private buffer: Buffer | undefined;
  private filled = 0;
  private partCount = 0;
  private uploadId: string | undefined;

  constructor(
    private readonly s3: S3Connection,
    private readonly path: string,
    private readonly options: UploadOptions = {},
  ) {
    this.object = objectAt(path);
    this.stop = linkedController([options.signal]);
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let taken = 0; taken < bytes.length; ) {
      if (this.filled === this.buffer?.length) await this.sendPart();
      this.buffer ??= await this.nextBuffer();

      const piece = bytes.subarray(taken, taken + this.buffer.length - this.filled);
      this.buffer.set(piece, this.filled);
      this.filled += piece.length;
      taken += piece.length;
    }
  }

  async close(): Promise<void> {
    if (this.uploadId !== undefined) await this.sendPart();
    await Promise.all(this.inFlight);

    // Not every server honours If-None-Match, so we look first.
    const { onlyNew } = this.options;
    if (onlyNew && (await headObject(this.s3, this.path, this.stop.signal))) throw alreadyExists("error");

    try {
      await this.publish(onlyNew ? "*" : undefined).catch((error: VecferryError) => {
        if (onlyNew && error.code === "unsupported") return this.publish(undefined);
        throw error;
      });
    } catch (error) {
      // If an answer was lost, the retry fails although the object is there.
      const found = await headObject(this.s3, this.path).catch(() => undefined);
      const isOurs = found?.Metadata?.[UPLOAD_MARK] === this.mark;
      if (!isOurs) throw found && onlyNew ? alreadyExists("error") : error;
    }
    this.uploadId = undefined;
    this.stop.abort();
  }

  async discard(): Promise<void> {
    this.stop.abort();
    await Promise.allSettled(this.inFlight);

    const UploadId = this.uploadId;
    this.uploadId = undefined;
    if (UploadId === undefined) return;
    await this.s3.send((client) => client.abortMultipartUpload({ ...this.object, UploadId })).catch(() => {});
  }

  /** The one request that makes the object appear. It is not aborted, so that its outcome is known. */
  private async publish(IfNoneMatch: string | undefined): Promise<void> {
    const { s3, uploadId: UploadId } = this;
    const request = { ...this.object, IfNoneMatch };

    if (UploadId === undefined) {
      const Body = this.buffer?.subarray(0, this.filled) ?? Buffer.alloc(0);
      await s3.send((client) =>
        client.putObject({ ...request, Body, Metadata: { [UPLOAD_MARK]: this.mark } }),
      );
    } else {
      const MultipartUpload = { Parts: this.parts };
      await s3.send((client) => client.completeMultipartUpload({ ...request, UploadId, MultipartUpload }));
    }
  }

  private async nextBuffer(): Promise<Buffer> {
    if (this.partCount === MAX_PARTS) {
      const problem = `an upload may have ${MAX_PARTS} parts; raise the option part_size, or write a folder`;
      throw new VecferryError("limit_exceeded", problem);
    }

    const doublings = Math.max(Math.ceil((this.partCount + 1 - GROWTH_STARTS) / 1000), 0);
    const size = Math.min((this.s3.settings.part_size ?? DEFAULT_PART_BYTES) * 2 ** doublings, 2 ** 30);
    const free = this.inFlight.length >= PARTS_IN_FLIGHT ? await this.inFlight.shift() : undefined;
    return free?.length === size ? free : Buffer.allocUnsafeSlow(size);
  }

  private async sendPart(): Promise<void> {
    const { s3, object } = this;
    // This request is not aborted either: an upload whose id we never learn could not be removed.
    const Metadata = { [UPLOAD_MARK]: this.mark };
    this.uploadId ??= (
      await s3.send((client) => client.createMultipartUpload({ ...object, Metadata }))
    ).UploadId;

    const buffer = this.buffer as Buffer;
    const PartNumber = ++this.partCount;
    const request = { ...object, UploadId: this.uploadId, PartNumber, Body: buffer.subarray(0, this.filled) };
    [this.buffer, this.filled] = [undefined, 0];

    const sent = s3
      .send((client, options) => client.uploadPart(request, options), this.stop.signal)
      .then(({ ETag }) => {
        this.parts[PartNumber - 1] = { PartNumber, ETag };
        return buffer;
      });
    // The failure of a part is reported by the write or close that next waits for it.
    sent.catch(() => {});
    this.inFlight.push(sent);
  }
}

/** Aborts the unfinished uploads under a prefix, as far as the server and the key's rights allow. */
export async function abortUploads(s3: S3Connection, Bucket: string, Prefix: string): Promise<void> {
  const listing = await s3
    .send((client) => client.listMultipartUploads({ Bucket, Prefix }))
    .catch(() => undefined);

  for (const { Key, UploadId } of listing?.Uploads ?? []) {
    if (!Key?.startsWith(Prefix)) continue;
    await s3.send((client) => client.abortMultipartUpload({ Bucket, Key, UploadId })).catch(() => {});
  }
}
