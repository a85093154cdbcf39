// The number operations that JavaScript does not have as Gab defines them.

const BITS = 53

export function remainder(a: number, b: number): number {
  // On integers the engine needs no call into the C library.
  if (a >= 0 && b > 0 && areInt32(a, b)) return (a | 0) % (b | 0)
  const divisor = Math.trunc(b)
  // Adding 0 turns -0 into 0.
  return divisor === 0 ? 0 : (Math.trunc(a) % divisor) + 0
}

export function roundHalfAway(number: number): number {
  return number < 0 ? 0 - Math.round(-number) : Math.round(number)
}

export function bitAnd(a: number, b: number): number {
  return areInt32(a, b) ? a & b : fromBits(toBits(a) & toBits(b))
}

export function bitOr(a: number, b: number): number {
  return areInt32(a, b) ? a | b : fromBits(toBits(a) | toBits(b))
}

export function bitNot(a: number): number {
  return fromBits(~toBits(a))
}

/** Left for a positive `count`, right for a negative one. Zeros come in either way. */
export function shift(a: number, count: number): number {
  const places = Math.trunc(count) || 0
  return Math.abs(places) >= BITS ? 0 : fromBits(toBits(a) << BigInt(places))
}

function areInt32(a: number, b: number): boolean {
  return (a | 0) === a && (b | 0) === b
}

function toBits(number: number): bigint {
  return Number.isFinite(number) ? BigInt.asUintN(BITS, BigInt(Math.trunc(number))) : 0n
}

function fromBits(bits: bigint): number {
  return Number(BigInt.asIntN(BITS, bits))
}
