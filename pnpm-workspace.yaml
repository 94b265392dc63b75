packages:
  - packages/*
  - apps/*

# npm reads the root package.json too, so that one spells its versions out.
catalog:
  "@bufbuild/protobuf": ^2.10.1
  "@clickhouse/client": ^1.25.0
  "@qdrant/js-client-grpc": ~1.18.0
  "@qdrant/js-client-rest": ~1.18.0
  apache-arrow: ^21.2.0
  fast-check: ^4.11.1
  zod: ^4.6.7
ignoredBuiltDependencies:
  - esbuild

# No dependency's install script runs: the test servers are third-party repacks.
onlyBuiltDependencies: []
