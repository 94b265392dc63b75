// The numbers that the Parquet format gives to its enums and to the fields of its Thrift structs.

export const PHYSICAL = { boolean: 0, int32: 1, int64: 2, int96: 3, float: 4, double: 5, bytes: 6, fixed: 7 };
export const REPETITION = { required: 0, optional: 1, repeated: 2 };
export const CODEC = { none: 0, snappy: 1, gzip: 2, brotli: 4, hadoopLz4: 5, zstd: 6, lz4: 7 };
export const PAGE_TYPE = { data: 0, dictionary: 2, dataV2: 3 };
export const ENCODING = {
  plain: 0,
  plainDictionary: 2,
  rle: 3,
  delta: 5,
  deltaLengths: 6,
  deltaPrefixes: 7,
  rleDictionary: 8,
  byteStreamSplit: 9,
};

export const FILE = { schema: 2, rows: 3, rowGroups: 4, keyValues: 5, columnOrders: 7, encryption: 8 };
export const KEY_VALUE = { key: 1, value: 2 };
export const ELEMENT = {
  type: 1,
  length: 2,
  repetition: 3,
  name: 4,
  children: 5,
  converted: 6,
  scale: 7,
  precision: 8,
  logical: 10,
};
export const ROW_GROUP = { columns: 1, size: 2, rows: 3, offset: 5, storedSize: 6, ordinal: 7 };
export const CHUNK = { path: 1, offset: 2, meta: 3, pageIndexes: [4, 5, 6, 7] };
export const CHUNK_META = {
  codec: 4,
  values: 5,
  size: 6,
  storedSize: 7,
  dataOffset: 9,
  dictionaryOffset: 11,
  statistics: 12,
};
export const STATISTICS = { nulls: 3, max: 5, min: 6 };
export const TYPE_DEFINED_ORDER = 1;
export const PAGE = { type: 1, size: 2, storedSize: 3, crc: 4, data: 5, dictionary: 7, dataV2: 8 };
export const DATA_PAGE = { values: 1, encoding: 2, definitionEncoding: 3, repetitionEncoding: 4 };
export const DATA_PAGE_V2 = { values: 1, encoding: 4, definitionBytes: 5, repetitionBytes: 6, compressed: 7 };

export const MAGIC = Buffer.from("PAR1");
