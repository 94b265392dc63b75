import type { Notice, VecferryError } from "@vecferry/core";

/** The notices to print beside an error. That of a strict job already says which notice stopped it. */
export function untoldNotices(notices: readonly Notice[], error: VecferryError | undefined): Notice[] {
  return notices.filter(({ message }) => !error?.message.includes(message));
}

/** The keys that describe a failure in the JSON summary. */
export function failureFacts({ code, message, row, column, written }: VecferryError) {
  return { error: { code, message, row, column }, written };
}
