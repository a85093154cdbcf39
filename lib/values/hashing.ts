// Hash arithmetic. Hashes stay within 30 bits, so that the engine never boxes them.

const MASK = 0x3fffffff

/** Differs from process to process, so that a script cannot come with keys that are known to collide. */
export const SEED = Math.floor(Math.random() * MASK)

const double = new Float64Array(1)
const halves = new Int32Array(double.buffer)

export function mix(hash: number, part: number): number {
  const mixed = Math.imul(hash ^ part, 0x9e3779b1)
  return (mixed ^ (mixed >>> 15)) & MASK
}

export function hashNumber(number: number): number {
  if (number === 0 || Number.isNaN(number)) return SEED
  double[0] = number
  return mix(mix(SEED, halves[1]), halves[0])
}

export function hashText(text: string): number {
  let hash = SEED
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index))
  return hash
}

/** To hash a string or binary of up to this length is not metered. */
export const SHORT_KEY = 64

/** The hashes that a run has paid for. */
export const hashes = (): WeakMap<object, number> => new WeakMap()
