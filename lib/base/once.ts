/** Returns a function that calls `make` the first time, and returns the same result from then on. */
export function once<Out>(make: () => Out): () => Out {
  let made: Out | undefined
  return () => (made ??= make())
}
