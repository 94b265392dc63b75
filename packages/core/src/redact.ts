/** Hides secrets in text that came from elsewhere, such as a gateway's answer that repeats our headers. */
export function redact(text: string, secrets: readonly (string | undefined)[]): string {
  // Hiding a secret of a letter or two would garble the text, and show where the letters are.
  return secrets.reduce<string>(
    (rest, secret) => (secret && secret.length > 3 ? rest.replaceAll(secret, "***") : rest),
    text,
  );
}
