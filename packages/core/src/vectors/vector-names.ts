/** A short form counts only where a word ends or begins, so `word2vec` has one, and `member_ids` has none. */
const VECTOR_WORD = /vector|embed|(vec|embd?)s?(?![a-z])|(?<![a-z])(dense|sparse)/;

/** Whether a column's name has a word for a vector in it. `embedding_model` does too, so the values must agree. */
export function soundsLikeVector(name: string): boolean {
  return VECTOR_WORD.test(name.replace(/([a-z])([A-Z])/g, "$1_$2").toLowerCase());
}

/** Whether a column's name says that it is a vector, as `title_embedding` and `vector_b64` do. */
export function isNamedAsVector(name: string): boolean {
  return /(vec|vector|emb|embed|embedding)s?([_ .-]?(b64|base64|bytes|blob|bin))?$/i.test(name);
}
