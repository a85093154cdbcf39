// Random numbers that another thread can draw again. Where the host has left `random` as it is, each fiber has dice
// of its own, so that drawing is no effect and a simulation can move.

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
