// The numbers of the fields that we write, by message, as Qdrant's points.proto and json_with_int.proto give them.
// The tests decode our bytes with the official schemas.

export const UPSERT_POINTS = { points: 3 } as const;
export const UPDATE_POINT_VECTORS = { points: 3 } as const;
export const DELETE_POINTS = { points: 3 } as const;
export const UPDATE_BATCH_POINTS = { operations: 3 } as const;
export const POINTS_UPDATE_OPERATION = { setPayload: 3 } as const;
export const SET_PAYLOAD = { payload: 1, pointsSelector: 2, shardKeySelector: 3 } as const;

export const POINT_STRUCT = { id: 1, payload: 3, vectors: 4 } as const;
export const POINT_VECTORS = { id: 1, vectors: 2 } as const;
export const POINT_ID = { num: 1, uuid: 2 } as const;
export const POINTS_SELECTOR = { points: 1 } as const;
export const POINTS_IDS_LIST = { ids: 1 } as const;
export const SHARD_KEY_SELECTOR = { shardKeys: 1 } as const;
export const SHARD_KEY = { keyword: 1, number: 2 } as const;

export const VECTORS = { vector: 1, vectors: 2 } as const;
export const NAMED_VECTORS = { vectors: 1 } as const;
export const VECTOR = { dense: 101, sparse: 102, multiDense: 103 } as const;
export const DENSE_VECTOR = { data: 1 } as const;
export const SPARSE_VECTOR = { values: 1, indices: 2 } as const;
export const MULTI_DENSE_VECTOR = { vectors: 1 } as const;

export const VALUE = { null: 1, double: 2, integer: 3, string: 4, bool: 5, struct: 6, list: 7 } as const;
export const STRUCT = { fields: 1 } as const;
export const LIST_VALUE = { values: 1 } as const;

/** Protobuf writes a map as a list of these. */
export const MAP_ENTRY = { key: 1, value: 2 } as const;
