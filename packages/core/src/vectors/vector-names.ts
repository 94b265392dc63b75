/** Whether a column's name has a word for a vector in it. `embedding_model` does too, so the values must agree. */
export function soundsLikeVector(name: string): boolean {
  return /vec|emb|dense|sparse/i.test(name);
}

/** Whether a column's name says that it is a vector, as `title_embedding` and `vector_b64` do. */
export function isNamedAsVector(name: string): boolean {
  return /(vec|vector|emb|embed|embedding)s?([_ .-]?(b64|base64|bytes|blob|bin))?$/i.test(name);
}
