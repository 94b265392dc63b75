import type { RecordBatch } from "apache-arrow";
import { z } from "zod";
import type { Source } from "../../contract/source.ts";
import { parseOptions } from "../../options/parse-options.ts";
import { type ConnectionSettings, createClient, type QdrantConnection } from "../connection.ts";
import { connectionOptions, connectionSettings, endpointOptions } from "../connection-options.ts";
import { type CollectionSummary, summariseCollections } from "./list-collections.ts";
import type { QdrantReadOptions } from "./option-types.ts";
import { parseReadOptions, type ReadSchema, readOptions } from "./options.ts";
import { type QdrantPoint, readBatches, readPoints } from "./read-points.ts";
import { createQdrantSource } from "./source.ts";
import type { Reader, ReadWire } from "./wire.ts";

export type { QdrantReadOptions };

export type QdrantServerOptions = Pick<
  QdrantReadOptions,
  "endpoint" | "max_retries" | keyof typeof connectionOptions
>;

/** What each Qdrant reader exports. Options are checked at the call; no request is made before it is needed. */
export interface ReaderApi {
  optionsSchema: ReadSchema;
  /** Points as plain objects: in id order, unless `partitions` reads several ranges side by side. */
  readQdrant(options: QdrantReadOptions): AsyncGenerator<QdrantPoint>;
  /** Points as Arrow batches of one schema. */
  readQdrantBatches(options: QdrantReadOptions): AsyncGenerator<RecordBatch>;
  /** A collection as the source of a `copy`. */
  qdrantSource(options: QdrantReadOptions): Source;
  listCollections(options: QdrantServerOptions): Promise<CollectionSummary[]>;
}

export interface ReaderTransport<Connection> {
  /** For an endpoint that names no port. */
  defaultPort?: number;
  connect(settings: ConnectionSettings): Connection;
  wire(connection: Connection): ReadWire;
}

/** A reader from its transport and its codec. */
export function defineReader<Connection extends QdrantConnection>({
  defaultPort,
  connect,
  wire,
}: ReaderTransport<Connection>): ReaderApi {
  const optionsSchema = z.object(readOptions(defaultPort));
  const serverSchema = z
    .object({ ...endpointOptions(defaultPort), ...connectionOptions })
    .omit({ collection: true });

  function open(options: z.output<typeof serverSchema>) {
    const connection = connect(connectionSettings(options.endpoint, options));
    const client = createClient(connection, {
      retries: options.max_retries,
      backoff: options.backoff_factor,
      signal: options.signal,
    });
    return { client, wire: wire(connection) };
  }

  function createReader(given: QdrantReadOptions): Reader {
    const options = parseReadOptions(optionsSchema, given);
    const choseVectors = Object.entries(given).some(
      ([name, value]) => name.toLowerCase() === "with_vectors" && value !== undefined && value !== null,
    );
    return { ...open(options), options, choseVectors };
  }

  return {
    optionsSchema,
    readQdrant: (options) => readPoints(createReader(options)),
    readQdrantBatches: (options) => readBatches(createReader(options)),
    qdrantSource: (options) => createQdrantSource(createReader(options)),
    listCollections: async (options) =>
      summariseCollections(open(parseOptions(serverSchema, options)).client),
  };
}
