// How an interpreter does arithmetic. It is done on doubles, unless exactNumbers() has put its own in their place.

import { failure } from '../base/errors.js'
import { nearestTo, parseWhole, toWhole, type Numeric } from './long-integer.js'
import { keepsDigits, LOST_DIGITS_HINT, modulo } from './numbers.js'

type Operation = (a: Numeric, b: Numeric) => Numeric

export interface Arithmetic {
  readonly add: Operation
  readonly subtract: Operation
  readonly multiply: Operation
  readonly divide: Operation
  readonly modulo: Operation
  readonly power: Operation
  /** Whether it makes long integers. */
  readonly isExact: boolean
  /** Makes a whole number that is past 2^53, from its nearest double or from its digits. */
  whole(nearest: number, digits: () => bigint): Numeric
  /**
   * The operators that it does not do just as doubles do, and that no intrinsic may therefore skip. Each has a quick way
   * for the usual numbers, and answers `undefined` for the others.
   */
  readonly operators: ReadonlyMap<string, (a: number, b: number) => number | undefined>
}

/** A double is shown in digits below this, and with an exponent from there on. */
export const SHOWN_IN_DIGITS = 1e21

const onDoubles =
  (operate: (a: number, b: number) => number): Operation =>
  (a, b) =>
    operate(nearestTo(a), nearestTo(b))

export const DOUBLES: Arithmetic = {
  add: onDoubles((a, b) => a + b),
  subtract: onDoubles((a, b) => a - b),
  multiply: onDoubles((a, b) => a * b),
  divide: onDoubles((a, b) => a / b),
  modulo: onDoubles(modulo),
  power: onDoubles(Math.pow),
  isExact: false,
  whole: (nearest) => nearest,
  operators: new Map(),
}

const ifSafe = (result: number): number | undefined =>
  Math.abs(result) <= Number.MAX_SAFE_INTEGER ? result : undefined

const checkedPower = checked(DOUBLES.power, (a, b) => a ** b)

/** For a strict interpreter: doubles, but it fails where a whole number would lose digits. */
export const CHECKED_DOUBLES: Arithmetic = {
  ...DOUBLES,
  add: checked(DOUBLES.add, (a, b) => a + b),
  subtract: checked(DOUBLES.subtract, (a, b) => a - b),
  multiply: checked(DOUBLES.multiply, (a, b) => a * b),
  power: (a, b) => (nearestTo(b) > 0 ? checkedPower(a, b) : DOUBLES.power(a, b)),
  whole: wholeOrFail,
  operators: new Map([
    ['+', (a, b): number | undefined => ifSafe(a + b)],
    ['-', (a, b): number | undefined => ifSafe(a - b)],
    ['*', (a, b): number | undefined => ifSafe(a * b)],
  ]),
}

function wholeOrFail(nearest: number, digits: () => bigint): number {
  if (Number.isFinite(nearest) && keepsDigits(nearest, digits())) return nearest
  const text = `a whole number has more digits than a number keeps, and would become ${nearest}`
  throw failure('type-mismatch', text, LOST_DIGITS_HINT)
}

/** A number with an exponent, such as 6.022e23, is a measurement and no count, so it is not checked. */
function checked(onNearest: Operation, exactly: (a: bigint, b: bigint) => bigint): Operation {
  const isCount = (number: Numeric): boolean =>
    typeof number !== 'number' || (Number.isInteger(number) && Math.abs(number) < SHOWN_IN_DIGITS)
  return (a, b) => {
    const result = onNearest(a, b) as number
    if (ifSafe(result) !== undefined || !isCount(a) || !isCount(b)) return result
    return wholeOrFail(result, () => exactly(toWhole(a), toWhole(b)))
  }
}

/** The number that `text` spells. `nearest` is its value as a double, which will do unless it is whole and past 2^53. */
export function numberFrom(text: string, nearest: number, arithmetic: Arithmetic): Numeric {
  if (Math.abs(nearest) <= Number.MAX_SAFE_INTEGER) return nearest
  const [, sign, decimal, hexadecimal] = /^([-+]?)(?:(\d+)(?:\.0*)?|0x([\da-f]+))$/i.exec(text) ?? []
  if (sign === undefined) return nearest
  const magnitude = (): bigint => (decimal ? parseWhole(decimal) : parseWhole(hexadecimal, 16))
  return arithmetic.whole(nearest, () => (sign === '-' ? -magnitude() : magnitude()))
}
