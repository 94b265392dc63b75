/** Hides secrets in text that came from elsewhere, such as a gateway's answer that repeats our headers. */
export function redact(text: string, secrets: readonly (string | undefined)[]): string {
  // Hiding a secret of a letter or two would garble the text, and show where the letters are.
  const hidden = secrets.filter((secret): secret is string => (secret?.length ?? 0) > 3);

  // The longest first, because one secret may contain another.
  hidden.sort((left, right) => right.length - left.length);
  return hidden.reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
}
