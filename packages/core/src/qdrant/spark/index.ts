export { collectionCatalog } from "./collection-catalog.ts";
export {
  FUSE_FORMAT,
  fuseFormat,
  QDRANT_SPARK_FORMAT,
  qdrantSparkFormat,
  withReadPoints,
} from "./formats.ts";
export { partitionsBySize } from "./partitions-by-size.ts";
