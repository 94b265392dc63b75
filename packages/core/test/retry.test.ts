import { beforeEach, describe, expect, it, vi } from "vitest";
import { networkError, parseRetryAfter, redact, VecferryError, withRetry } from "../src/index.ts";

const waits = vi.hoisted((): number[] => []);

vi.mock("node:timers/promises", async (original) => {
  const real = await original<typeof import("node:timers/promises")>();
  // Only a wait that can be aborted really happens.
  const setTimeout: typeof real.setTimeout = (ms = 0, value, options) => {
    waits.push(ms);
    return real.setTimeout(options?.signal ? ms : 0, value, options);
  };
  return { ...real, setTimeout };
});

beforeEach(() => void waits.splice(0));

const unavailable = new VecferryError("unavailable", "It is down.");
const limited = (retryAfter: number) => new VecferryError("rate_limited", "Too fast.", { retryAfter });

/** Fails with each error in turn, then succeeds. */
function failing(...errors: Error[]) {
  return async () => (errors[0] ? Promise.reject(errors.shift()) : "done");
}

describe("withRetry", () => {
  it("doubles its wait up to 30 s, with jitter, and says when it gives up", async () => {
    const attempt = failing(...Array(5).fill(unavailable));
    await expect(withRetry(attempt, { retries: 4, backoff: 5 })).rejects.toThrow(
      "It is down. Gave up after 5 attempts.",
    );

    expect(waits.map((ms) => Math.floor(ms / 1000))).toEqual([5, 10, 20, 30]);
    expect(waits.some((ms) => ms % 1000 > 0)).toBe(true);
  });

  it.each([new VecferryError("not_found", "No such thing."), new TypeError("a bug")])(
    "does not retry %s",
    async (error) => {
      await expect(withRetry(failing(error), { retries: 3, backoff: 1 })).rejects.toBe(error);
      expect(waits).toEqual([]);
    },
  );

  it("honours Retry-After, unless that is very long", async () => {
    expect(await withRetry(failing(limited(36)), { retries: 1, backoff: 1 })).toBe("done");
    expect(waits[0]).toBeGreaterThanOrEqual(36_000);
    await expect(withRetry(failing(limited(3600)), { retries: 1, backoff: 1 })).rejects.toThrow(
      /wait of 3600 s/,
    );
  });

  it("waits out pacing without using a retry, but not for ever", async () => {
    const policy = { retries: 0, backoff: 0, isPacing: () => true };
    expect(await withRetry(failing(limited(1), limited(1)), policy)).toBe("done");
    await expect(withRetry(() => Promise.reject(limited(1)), policy)).rejects.toThrow("Too fast.");
  });

  it("stops waiting when aborted", async () => {
    const policy = { retries: 1, backoff: 0, signal: AbortSignal.timeout(5) };
    await expect(withRetry(failing(limited(500)), policy)).rejects.toMatchObject({ code: "aborted" });
  });
});

it("reads Retry-After as seconds or a date", () => {
  expect(["60", "0.5", "soon", undefined].map(parseRetryAfter)).toEqual([60, 0.5, undefined, undefined]);
  expect(parseRetryAfter(new Date(Date.now() + 100_000).toUTCString())).toBeCloseTo(100, -1);
});

it.each([
  ["ECONNREFUSED", false, false, /Is the server running/],
  ["ECONNREFUSED", true, true, /connection to Qdrant failed/],
  ["ECONNRESET", false, true, /ECONNRESET/],
  ["UNABLE_TO_VERIFY_LEAF_SIGNATURE", true, false, /ca_cert/],
  ["ERR_SSL_WRONG_VERSION_NUMBER", false, false, /use http:/],
])("translates %s (reached before: %s; transient: %s)", (code, reached, transient, message) => {
  const wrapped = new Error("fetch failed", {
    cause: new AggregateError([Object.assign(new Error(), { code })]),
  });
  expect(networkError(wrapped, { name: "Qdrant", reached })).toMatchObject({
    transient,
    message: expect.stringMatching(message),
  });
});

it("hides all of a secret that contains another", () => {
  expect(redact("key admin-9f3a, user admin", ["admin", undefined, "admin-9f3a"])).toBe("key ***, user ***");
});
