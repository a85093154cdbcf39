// What the builtins of numbers do with long integers, where that is the same in any arithmetic.

import {
  bitsOf,
  fromWhole,
  isFiniteNumber,
  nearestTo,
  payForBits,
  payForProduct,
  toWhole,
  type LongInteger,
  type Numeric,
} from '../../values/long-integer.js'
import { BITS } from '../../values/numbers.js'

/** As much of it as bit operations look at. */
export function lowBitsOf(number: Numeric): number {
  return typeof number === 'number' ? number : Number(BigInt.asIntN(BITS, number.content))
}

export function areSafe(a: number, b: number): boolean {
  return Math.abs(a) <= Number.MAX_SAFE_INTEGER && Math.abs(b) <= Number.MAX_SAFE_INTEGER
}

/** `>>` keeps the high bits of a positive long integer, which is how the parts of an id are read. */
export function longShiftRight(number: Numeric, count: Numeric): Numeric | undefined {
  if (typeof number === 'number' || number.nearest < 0 || !Number.isSafeInteger(count) || nearestTo(count) < 0)
    return undefined
  payForBits(number.bits)
  return fromWhole(number.content >> toWhole(count))
}

/** `%` in exact arithmetic, where either side is past 2^53. */
export function longRemainder(a: Numeric, b: Numeric): Numeric {
  if (Math.abs(nearestTo(b)) < 1) return 0
  if (!isFiniteNumber(a) || Number.isNaN(b)) return NaN
  if (!isFiniteNumber(b)) return a
  payForProduct(bitsOf(a), bitsOf(b))
  return fromWhole(toWhole(a) % toWhole(b))
}

export function roundLong(long: LongInteger, places: number): Numeric {
  if (places >= 0) return long
  payForProduct(long.bits, -4 * places)
  const unit = 10n ** BigInt(-places)
  return fromWhole(((long.content + (long.nearest < 0 ? -unit : unit) / 2n) / unit) * unit)
}
