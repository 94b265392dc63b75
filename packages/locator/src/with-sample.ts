import type { Row, Sink } from "@vecferry/core/connector";

/** A sink that guesses its mapping from these rows, in place of the sample that a job would give it. */
export function withSample(sink: Sink, sample: readonly Row[]): Sink {
  if (sample.length === 0 || !sink.chooseMapping) return sink;

  const own: Partial<Sink> = {
    begin: (schema, mode, options) => sink.begin(schema, mode, { ...options, sample }),
    expectation:
      sink.expectation &&
      ((schema, options) => (sink as Required<Sink>).expectation(schema, { ...options, sample })),
  };

  // An outside connector's sink may be an instance of a class, whose methods a copy of its keys would lack.
  return new Proxy(sink, {
    get(target, key: keyof Sink) {
      const member = Object.hasOwn(own, key) ? own[key] : target[key];
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
}
