export const OVERVIEW = `Examples:
  vecferry copy films.parquet qdrant+grpc://localhost:6334/films
  vecferry copy qdrant+grpc://localhost:6334/films backup.parquet --verify
  vecferry show backup.parquet --where 'payload.year >= 2000'

Exit codes: 0 all rows arrived, 1 failed, 2 wrong usage, 3 finished with rejects.`;

export const EXAMPLES = {
  copy: `  Load a file, setting bad rows aside:
    vecferry copy films.csv qdrant+grpc://localhost:6334/films --rejects bad.jsonl
  Back up a collection, and restore it:
    vecferry copy qdrant+grpc://localhost:6334/films films.parquet
    vecferry copy films.parquet qdrant+grpc://localhost:6334/films --mode overwrite
  Migrate, so that the same command resumes after an interruption:
    vecferry copy qdrant+grpc://old:6334/films qdrant+grpcs://new:6334/films \\
      --to api_key=env:NEW_KEY --checkpoint films.checkpoint --verify
  Back up a whole server, and restore some of its collections on another:
    vecferry copy qdrant+grpc://old:6334/ backup/ --all
    vecferry copy backup/ qdrant+grpc://new:6334/ --all --match 'shop_*'
  Copy some rows to ClickHouse:
    vecferry copy qdrant+grpc://localhost:6334/films \\
      clickhouse+http://localhost:8123/default/films \\
      --where "payload.year >= 2000 AND payload.lang IN ('en', 'de')"
  Reshape the rows on the way, and fail rather than lose or change anything:
    vecferry copy hits.jsonl qdrant+grpc://localhost:6334/films \\
      --rename _source.name=title --drop _score --set tenant=acme --strict`,
  verify: `  vecferry verify films.parquet qdrant+grpc://localhost:6334/films
  Give it the flags that the copy had:
  vecferry verify films.csv qdrant+grpc://localhost:6334/films --to id_field=key --to id_mode=hash`,
  sync: `  See what has changed since a copy, and then catch up:
    vecferry sync qdrant+grpc://old:6334/films qdrant+grpc://new:6334/films --delete --dry-run
    vecferry sync qdrant+grpc://old:6334/films qdrant+grpc://new:6334/films --delete
  Keep a whole server in step until Ctrl-C:
    vecferry sync qdrant+grpc://old:6334/ qdrant+grpc://new:6334/ --all --delete --watch 10
  Follow a table, reading only the rows that changed lately:
    vecferry sync postgres://me@localhost/shop/films qdrant+grpc://localhost:6334/films \\
      --watch 10 --since-field updated_at`,
  show: `  vecferry show films.parquet
  vecferry show qdrant+http://localhost:6333/films --columns id,payload.title --where 'payload.year < 1950'`,
  schema: `  vecferry schema films.csv
  vecferry schema clickhouse+http://localhost:8123/default/films --json`,
  ls: `  vecferry ls qdrant+https://example.com:6333 --from api_key=env:QDRANT_KEY
  vecferry ls clickhouse+http://localhost:8123/default`,
  sql: `  vecferry sql clickhouse+http://localhost:8123 'SELECT count() FROM films'
  vecferry sql clickhouse+http://localhost:8123 'SELECT * FROM films WHERE year = {y:Int32}' --param y=1999
  vecferry sql postgres://me@localhost/shop 'SELECT * FROM films WHERE year = $1' --param 1=1999`,
  clean: `  vecferry clean qdrant+grpc://localhost:6334
  vecferry clean clickhouse+http://localhost:8123/default --yes`,
};
