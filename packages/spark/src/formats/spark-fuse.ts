import { option, parseOptions } from "@vecferry/core";
import { z } from "zod";
import type { Options } from "../worker/protocol.ts";
import { connectorEnd, type Format, lowerCased, withoutOptions } from "./format.ts";

export const FUSE_FORMAT = "spark-fuse-qdrant";

const CONFIG = "spark.fuse.qdrant.config";
const SCHEMA = "spark.fuse.qdrant.schema";

/** Options that stand beside the config win over those inside it. */
export function sparkFuseFormat({ [CONFIG]: text, [SCHEMA]: schema, ...others }: Options): Format {
  const config = parseOptions(z.object({ [CONFIG]: option.object().default({}) }), { [CONFIG]: text })[
    CONFIG
  ];

  return {
    options: { ...lowerCased(config), ...others, ...(schema ? { schema } : {}) },
    lenient: true,

    async source() {
      const { optionsSchema, qdrantSource } = await import("@vecferry/reader-http");
      return connectorEnd(optionsSchema, qdrantSource);
    },

    async sink() {
      const { optionsSchema, qdrantSink } = await import("@vecferry/writer-http");
      const { names, open } = connectorEnd(optionsSchema, qdrantSink, { point_shape: false });
      // Here a schema describes the rows that are read.
      return { names, open: (own) => open(withoutOptions(own, (name) => name === "schema")) };
    },
  };
}
