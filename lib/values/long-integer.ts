// Whole numbers past 2^53 that keep every digit. Only exactNumbers() makes them, but any interpreter may be handed one.
//
// A long integer is a box, so the host gets its bigint back. Its type has the name of numbers, so it answers what they do.

import { failure } from '../base/errors.js'
import { allocate, SIZE, spend } from '../base/meter.js'
import { Box } from './box.js'
import { hashNumber, hashText } from './hashing.js'
import { fixedText, keepsDigits } from './numbers.js'
import { BoxType, Type, types } from './types.js'
import type { Value } from './value.js'

export type Numeric = number | LongInteger

/** One operation on a number of this size takes up to half a second, during which the run cannot pause. */
const MAX_BITS = 2 ** 22

const longType = new BoxType<bigint>(types.number.name)

export class LongInteger extends Box<bigint> {
  /** Roughly. */
  readonly bits: number
  override readonly nearest: number

  constructor(whole: bigint) {
    super(longType, whole)
    this.nearest = Number(whole)
    this.bits = Number.isFinite(this.nearest) ? Math.log2(Math.abs(this.nearest)) : 4 * whole.toString(16).length
    checkBits(this.bits)
    allocate(SIZE.block + Math.ceil(this.bits / 8))
    payForBits(this.bits)
  }

  override get text(): string {
    payForProduct(this.bits, 4 * this.bits)
    return String(this.content)
  }

  /** A double stands for the digits that it is shown with, so `1e20` equals 100000000000000000000. */
  override equals(other: unknown): boolean {
    payForBits(this.bits)
    return other instanceof LongInteger
      ? other.content === this.content
      : other === this.nearest && this.isShownByDouble
  }

  hashCode(): number {
    payForBits(4 * this.bits)
    return this.isShownByDouble ? hashNumber(this.nearest) : hashText(this.content.toString(16))
  }

  private get isShownByDouble(): boolean {
    return Number.isFinite(this.nearest) && keepsDigits(this.nearest, this.content)
  }
}

class NumericType extends Type<Numeric> {
  override test(value: Value): value is Numeric {
    return typeof value === 'number' || value instanceof LongInteger
  }
}

/** For a builtin that has an exact meaning for a long integer. `types.number` takes the nearest double. */
export const aNumber: Type<Numeric> = new NumericType('number')

/** It is an ordinary number again once it fits. */
export function fromWhole(whole: bigint): Numeric {
  const number = Number(whole)
  return Number.isSafeInteger(number) ? number : new LongInteger(whole)
}

/** The whole part of a finite number, by the digits that it is shown with. */
export function toWhole(number: Numeric): bigint {
  if (typeof number !== 'number') return number.content
  return BigInt(Math.abs(number) <= Number.MAX_SAFE_INTEGER ? Math.trunc(number) : fixedText(number, 0))
}

export function nearestTo(number: Numeric): number {
  return typeof number === 'number' ? number : number.nearest
}

export function isFiniteNumber(number: Numeric): boolean {
  return typeof number !== 'number' || Number.isFinite(number)
}

export function bitsOf(number: Numeric): number {
  return typeof number === 'number' ? Math.max(0, Math.log2(Math.abs(number))) : number.bits
}

/** Below 0 if `a` is less, 0 if they are equal, and `NaN` if either is `nan`. */
export function compareNumbers(a: Numeric, b: Numeric): number {
  const [x, y] = [nearestTo(a), nearestTo(b)]
  if (x !== y) return x < y ? -1 : x > y ? 1 : NaN
  if (typeof a === 'number' && typeof b === 'number') return 0
  if (!isFiniteNumber(a) || !isFiniteNumber(b)) return isFiniteNumber(a) ? -Math.sign(y) : Math.sign(x)
  payForBits(bitsOf(a))
  return Math.sign(Number(toWhole(a) - toWhole(b)))
}

/** Reads digits that are known to be of that base, with no sign. */
export function parseWhole(digits: string, base = 10): bigint {
  const significant = digits.replace(/^0+/, '')
  const bits = significant.length * Math.log2(base)
  checkBits(bits)
  payForProduct(bits, bits)
  if (base === 10 || base === 16) return BigInt(`${base === 16 ? '0x' : ''}0${significant}`)
  // In halves, since to add one digit at a time would take quadratic time.
  const parse = (part: string): bigint => {
    const half = part.length >> 1
    if (part.length <= 10) return BigInt(parseInt(`0${part}`, base))
    return parse(part.slice(0, -half)) * BigInt(base) ** BigInt(half) + parse(part.slice(-half))
  }
  return parse(significant)
}

/** Call before making a number of that size. */
export function checkBits(bits: number): void {
  if (bits > MAX_BITS) throw failure('limit', `a whole number cannot have more than ${MAX_BITS} bits`)
}

/** For work that goes once through that many bits. */
export function payForBits(bits: number): void {
  spend(2 + Math.floor(bits / 128))
}

/** For multiplying or dividing numbers of these sizes, by Karatsuba's method. */
export function payForProduct(bits: number, otherBits: number): void {
  const [fewer, more] = [Math.min(bits, otherBits) / 64, Math.max(bits, otherBits) / 64]
  spend(4 + Math.floor((more * (1 + fewer) ** 0.6) / 8))
}
