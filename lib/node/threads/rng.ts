// Seeded random numbers, which another thread can reproduce. Unless the host has supplied its own `random`, each fiber
// has its own random number generator. Drawing a number is then not an effect, so a simulation that draws many can
// still move to a worker.

export type Seed = readonly [number, number, number, number]

export function newSeed(): Seed {
  const word = (): number => (Math.random() * 2 ** 32) | 0
  return [word(), word(), word(), word()]
}

/** Chris Doty-Humphrey's sfc32, with two draws for the 53 bits of each number. */
export function rngFor(seed: Seed): () => number {
  const state = Int32Array.from(seed)
  const word = (): number => {
    const b = state[1]
    const c = state[2]
    const sum = state[0] + b + state[3]++
    state[0] = b ^ (b >>> 9)
    state[1] = c + (c << 3)
    state[2] = ((c << 21) | (c >>> 11)) + sum
    return sum >>> 0
  }
  return () => ((word() >>> 5) * 2 ** 26 + (word() >>> 6)) / 2 ** 53
}
