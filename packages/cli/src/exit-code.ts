export const EXIT = {
  done: 0,
  failed: 1,
  usage: 2,
  rejects: 3,
  /** As a shell reports SIGPIPE: whoever read the copy's output stopped before its end. */
  brokenPipe: 141,
} as const;
