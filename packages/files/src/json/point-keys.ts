/** The keys of a Qdrant point. Its clients add the last three to the points that a scroll or a search returns. */
export const POINT_KEYS = ["id", "vector", "payload", "shard_key", "order_value", "version", "score"];
