import { defineNotices } from "@vecferry/core";

export const notices = defineNotices({
  files_passed_over: {
    kind: "loss",
    missesRows: true,
    meaning: "A folder holds files that are not named like data files, and they were not read.",
  },
  documents_passed_over: {
    kind: "caution",
    meaning: "A folder holds a README, a licence or the like beside its data files, and it was not read.",
  },
  encoding_guessed: {
    kind: "caution",
    meaning:
      "Text that is not UTF-8 was read as windows-1252. The option `encoding` names another code page.",
  },
  key_not_seen: {
    kind: "caution",
    meaning: "The first rows of a JSON file lack a key that the job names, so the key may be misspelt.",
  },
  json_members_left_out: {
    kind: "loss",
    meaning: "A JSON object was read as columns, and its members that are not lists were left out.",
  },
  csv_title_skipped: {
    kind: "loss",
    meaning: "Lines above a CSV header were taken for a title and not read. Set `skip_rows` to confirm it.",
  },
  csv_header_repeated: {
    kind: "caution",
    meaning: "Rows that repeat a CSV file's header, as in joined files, were passed over.",
  },
  csv_empty_rows_skipped: {
    kind: "caution",
    meaning: "CSV rows in which every cell is empty were passed over.",
  },
  csv_column_renamed: {
    kind: "change",
    meaning: "Two columns of a CSV file have one name, so the second was given another.",
  },
  csv_numbers_as_text: {
    kind: "caution",
    meaning: "A CSV column of mostly numbers was read as text, because of a word or an unclear decimal mark.",
  },
  csv_null_words: {
    kind: "caution",
    meaning: "Words such as `NA` were read as null in a CSV column that is not text.",
  },
  csv_quoting_guessed: {
    kind: "caution",
    meaning: "A file was read as having no quoting, with or without Postgres's backslash escapes.",
  },
  csv_quotes_removed: {
    kind: "change",
    meaning:
      "Quotes around whole cells were removed in a file that may have no quoting. Set `quote` to decide.",
  },
  formula_guard_removed: {
    kind: "change",
    meaning: "An apostrophe was removed from CSV text such as `'=1+1`. Set `guard_formulas` to decide.",
  },
  formula_guard_added: {
    kind: "caution",
    meaning:
      "An apostrophe was put before CSV text that a spreadsheet would run. vecferry removes it on reading.",
  },
  column_stored_as_text: {
    kind: "change",
    meaning:
      "Parquet has no type for a column's values, such as intervals, so they were stored as their exact text.",
  },
  pandas_index_lost: {
    kind: "loss",
    meaning:
      "A file's pandas metadata describes an index that does not fit its rows, so the index was not read.",
  },
});
