// The number operations that JavaScript does not have as Gab defines them.

export const BITS = 53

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

export function bitXor(a: number, b: number): number {
  return areInt32(a, b) ? a ^ b : fromBits(toBits(a) ^ toBits(b))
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

/** `number` with `places` decimals. It rounds the digits that `show` writes, so 1.005 gives 1.01, and halves away from zero. */
export function fixedText(number: number, places: number): string {
  const [mantissa, exponent] = Math.abs(number).toExponential().split('e')
  const digits = mantissa.replace('.', '')
  const kept = Number(exponent) + 1 + places
  const units = kept < 0 ? 0n : BigInt(digits.slice(0, kept).padEnd(kept, '0')) + (digits.charAt(kept) >= '5' ? 1n : 0n)
  const sign = number < 0 && units > 0n ? '-' : ''
  if (places <= 0) return `${sign}${units * 10n ** BigInt(-places)}`
  const text = String(units).padStart(places + 1, '0')
  return `${sign}${text.slice(0, -places)}.${text.slice(-places)}`
}

export function roundTo(number: number, places: number): number {
  return places === 0 || !Number.isFinite(number) ? roundHalfAway(number) : Number(fixedText(number, places))
}

/** With the sign of `b`. */
export function modulo(a: number, b: number): number {
  const rest = a % b
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest + 0
}

/** Exact where `number` is a whole power of `base`. */
export function logarithm(number: number, base: number): number {
  const power = Math.log(number) / Math.log(base)
  return base ** Math.round(power) === number ? Math.round(power) + 0 : power
}

export const LOST_DIGITS_HINT = 'with exactNumbers(), from gab-lang/library, whole numbers keep every digit'

/** Whether the digits that are shown for the finite `number` are those of `whole`. */
export function keepsDigits(number: number, whole: bigint): boolean {
  return fixedText(number, 0) === String(whole)
}
