import { createHash } from "node:crypto";

const CANONICAL = /^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$/;
const URL_NAMESPACE = Buffer.from("6ba7b8119dad11d180b400c04fd430c8", "hex");

/**
 * Lower-case with hyphens, from any usual spelling of a UUID; undefined for other text.
 * @internal
 */
export function parseUuid(text: string): string | undefined {
  if (CANONICAL.test(text)) return text;

  const bare = text.toLowerCase().replace(/^urn:uuid:(.*)$|^\{(.*)\}$/, "$1$2");
  if (CANONICAL.test(bare)) return bare;
  return /^[0-9a-f]{32}$/.test(bare) ? hyphenate(bare) : undefined;
}

export function formatUuid(bytes: Uint8Array): string {
  return hyphenate(Buffer.from(bytes.buffer, bytes.byteOffset, 16).toString("hex"));
}

function hyphenate(hex: string): string {
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

/** The version 5 UUID of a name in the URL namespace. */
export function uuidFromName(name: string): string {
  return uuidFromHash(createHash("sha1").update(URL_NAMESPACE).update(name).digest(), 5);
}

/** The first 16 bytes of a hash as a UUID of the given version. */
export function uuidFromHash(bytes: Uint8Array, version: number): string {
  bytes[6] = ((bytes[6] as number) & 0x0f) | (version << 4);
  bytes[8] = ((bytes[8] as number) & 0x3f) | 0x80;
  return formatUuid(bytes);
}
