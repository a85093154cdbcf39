/** A function that calls `make` the first time, and answers the same from then on. */
export function once<Out>(make: () => Out): () => Out {
  let made: Out | undefined
  return () => (made ??= make())
}
