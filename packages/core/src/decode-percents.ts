/**
 * Percent-decodes text, or leaves it as it is if it was never encoded.
 * @internal
 */
export function decodePercents(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
