import { startHttpProxy } from "@vecferry/testkit";
import { describe, expect, it, onTestFinished } from "vitest";
import { collect, range, TRANSPORTS, useQdrant, uuid } from "./connectors.ts";

const DOT = { vectors: { size: 2, distance: "Dot" } };
const stored = (ids) => ids.map((id, n) => ({ id, vector: [n, 0.5], payload: { n } }));
const qdrant = useQdrant();

describe.each(TRANSPORTS)("reading ahead over $transport", ({ urlOf, reader, isScroll, scrollOf }) => {
  async function setUp(points, config = DOT) {
    const collection = await qdrant.create(config, points);
    const proxy = await startHttpProxy(urlOf(qdrant.server));
    onTestFinished(() => proxy.close());

    const settings = {
      endpoint: proxy.url,
      collection,
      with_vectors: true,
      page_size: 10,
      backoff_factor: 0.01,
    };
    const scrolls = () => proxy.requests.filter(isScroll).map(scrollOf);
    return {
      collection,
      proxy,
      read: (options) => reader.readQdrant({ ...settings, ...options }),
      pages: () => scrolls().filter(({ idsOnly }) => !idsOnly),
      scouts: () => scrolls().filter(({ idsOnly }) => idsOnly),
    };
  }

  const pageAt = (offset) => (request) =>
    isScroll(request) && scrollOf(request).offset === offset && !scrollOf(request).idsOnly;

  it("asks for later pages while one is unanswered, and for no more than three", async () => {
    const { proxy, read, pages } = await setUp(stored(range(300)));
    proxy.arm({ kind: "stall" }, { when: pageAt(200) });

    const reading = collect(read());
    await expect.poll(() => pages().length).toBe(24);
    expect(Math.max(...pages().map(({ offset = 0 }) => offset))).toBe(230);

    proxy.resetConnections();
    expect(await reading).toEqual(stored(range(300)));
  });

  it("gives every page once and in order, whatever the kind of id", async () => {
    const ids = [...range(205, (n) => n * n), ...range(200, uuid)];
    const { read, pages } = await setUp(stored(ids));

    expect(await collect(read())).toEqual(stored(ids));
    expect(pages()).toHaveLength(41);
  });

  it("shrinks pages to page_bytes, and asks for no point twice while their size drifts", async () => {
    const points = stored(range(600)).map((point) => ({
      ...point,
      payload: { text: "x".repeat(500 + 2 * point.id) },
    }));
    const { read, pages } = await setUp(points);

    expect(await collect(read({ page_size: 50, page_bytes: 10_000 }))).toEqual(points);
    const asked = pages().sort((left, right) => (left.offset ?? 0) - (right.offset ?? 0));
    expect([asked[0].limit, asked.at(-1).limit]).toEqual([50, 5]);
    expect(asked.slice(1).map(({ offset }) => offset)).toEqual(
      asked.slice(0, -1).map(({ offset = 0, limit }) => offset + limit),
    );
  });

  it("keeps to a filter and to partitions", async () => {
    const { read } = await setUp(stored(range(900)));
    const filter = { must_not: [{ key: "n", range: { gte: 100, lt: 333 } }] };

    const ids = (await collect(read({ filter, partitions: 2 }))).map(({ id }) => id);
    expect(ids.sort((left, right) => left - right)).toEqual(range(900).filter((id) => id < 100 || id >= 333));
  });

  it("skips and repeats nothing when points come and go after their ids were scouted", async () => {
    const before = range(200, (n) => n * 2);
    const { collection, read } = await setUp(stored(before));
    const [added, removed] = [
      [241, 243, 245, 301],
      [260, 280, 282],
    ];

    const ids = [];
    for await (const { id } of read()) {
      if (ids.push(id) !== 61) continue;
      await qdrant.official.upsert(collection, { wait: true, points: stored(added) });
      await qdrant.official.delete(collection, { wait: true, points: removed });
    }
    expect(ids).toEqual(
      [...before, ...added].filter((id) => !removed.includes(id)).sort((left, right) => left - right),
    );
  });

  it("retries a page that failed ahead of its turn", async () => {
    const { proxy, read } = await setUp(stored(range(200)));
    proxy.arm({ kind: "status", status: 503 }, { when: pageAt(150) });

    expect(await collect(read())).toEqual(stored(range(200)));
    expect(proxy.struck).toBe(1);
  });

  it("reads on, and does not insist, when strict mode refuses so many ids", async () => {
    const strict_mode_config = { enabled: true, max_query_limit: 10 };
    const { read, scouts } = await setUp(stored(range(200)), { ...DOT, strict_mode_config });

    expect(await collect(read({ max_retries: 0 }))).toEqual(stored(range(200)));
    expect(scouts()).toHaveLength(1);
  });

  it.each([{ limit: 95 }, { max_pages: 9 }])("asks for no more than %j needs", async (options) => {
    const { read, pages } = await setUp(stored(range(200)));
    const count = options.limit ?? 90;

    expect(await collect(read(options))).toEqual(stored(range(count)));
    expect(pages().reduce((sum, { limit }) => sum + limit, 0)).toBe(count);
  });
});
