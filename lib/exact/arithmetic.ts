// Exact arithmetic. Numbers stay doubles: an operation is done on the shortest decimals that show its operands, and its
// result is the nearest double. Whole numbers are done as bigints, and become long integers past 2^53.

import Big from 'big.js'
import { spend } from '../base/meter.js'
import { DOUBLES, SHOWN_IN_DIGITS, type Arithmetic } from '../values/arithmetic.js'
import {
  bitsOf,
  checkBits,
  fromWhole,
  isFiniteNumber,
  LongInteger,
  nearestTo,
  payForBits,
  payForProduct,
  toWhole,
  type Numeric,
} from '../values/long-integer.js'
import { remainder } from '../values/numbers.js'

type Operation = Arithmetic['add']

/** The significant digits of a quotient or a power that is cut short. So many more than 17 leave the nearest double as it is. */
const PRECISION = 45
const DECIMAL_STEPS = 20

const Decimal = Big()
Decimal.DP = PRECISION

const isSafe = Number.isSafeInteger

export const EXACT: Arithmetic = {
  add: exactly(
    DOUBLES.add,
    (a, b) => a + b,
    (a, b) => a.plus(b),
  ),
  subtract: exactly(
    DOUBLES.subtract,
    (a, b) => a - b,
    (a, b) => a.minus(b),
  ),
  multiply: exactly(
    DOUBLES.multiply,
    (a, b) => a * b,
    (a, b) => a.times(b),
    true,
  ),
  divide: (a, b) => (b === 0 || (isSafe(a) && isSafe(b)) ? DOUBLES.divide(a, b) : divide(a, b)),
  modulo: (a, b) => (b === 0 ? NaN : modulo(a, b)),
  power,
  isExact: true,
  whole: (_nearest, digits) => fromWhole(digits()),
  operators: new Map([
    ['+', (a, b): number | undefined => ifWhole(a, b, a + b)],
    ['-', (a, b): number | undefined => ifWhole(a, b, a - b)],
    ['*', (a, b): number | undefined => ifWhole(a, b, a * b)],
    ['/', (a, b): number | undefined => (isSafe(a) && isSafe(b) ? a / b : undefined)],
    ['%', (a, b): number | undefined => (isSafe(a) && isSafe(b) ? remainder(a, b) : undefined)],
  ]),
}

/** `result`, if it and its operands are safe integers. The test is written out, as `isSafe` takes several times as long. */
function ifWhole(a: number, b: number, result: number): number | undefined {
  const areSmall = (a | 0) === a && (b | 0) === b
  return (areSmall || (isSmallWhole(a) && isSmallWhole(b))) && Math.abs(result) <= Number.MAX_SAFE_INTEGER
    ? result
    : undefined
}

function isSmallWhole(number: number): boolean {
  return Math.floor(number) === number && Math.abs(number) <= Number.MAX_SAFE_INTEGER
}

/** A double with an exponent, such as 6.022e23, is a measurement. It counts as whole only beside a long integer. */
function areWhole(a: Numeric, b: Numeric): boolean {
  const most = a instanceof LongInteger || b instanceof LongInteger ? Infinity : SHOWN_IN_DIGITS
  const isWhole = (number: Numeric): boolean =>
    typeof number !== 'number' || (Number.isInteger(number) && Math.abs(number) < most)
  return isWhole(a) && isWhole(b)
}

function decimalOf(number: Numeric): Big {
  return new Decimal(typeof number === 'number' ? String(number) : number.text)
}

/** How many digits big.js goes through to line two decimals up. */
function widthOf(a: Big, b: Big): number {
  return a.c.length + b.c.length + Math.abs(a.e - b.e)
}

function exactly(
  onDoubles: Operation,
  onWholes: (a: bigint, b: bigint) => bigint,
  onDecimals: (a: Big, b: Big) => Big,
  isProduct = false,
): Operation {
  return (a, b) => {
    if (!isFiniteNumber(a) || !isFiniteNumber(b)) return onDoubles(finiteStandIn(a), finiteStandIn(b))
    if (isSafe(a) && isSafe(b) && isSafe(onDoubles(a, b))) return onDoubles(a, b)
    if (areWhole(a, b)) {
      if (isProduct) checkBits(bitsOf(a) + bitsOf(b) - 8)
      if (isProduct) payForProduct(bitsOf(a), bitsOf(b))
      else payForBits(bitsOf(a) + bitsOf(b))
      return fromWhole(onWholes(toWhole(a), toWhole(b)))
    }
    const [x, y] = [decimalOf(a), decimalOf(b)]
    spend(DECIMAL_STEPS + ((isProduct ? x.c.length * y.c.length : widthOf(x, y)) >> 3))
    return onDecimals(x, y).toNumber()
  }
}

/** Beside `inf` or `nan`, all that counts of a long integer is its sign, and that it is finite. */
function finiteStandIn(number: Numeric): number {
  return Math.abs(nearestTo(number)) === Infinity && isFiniteNumber(number)
    ? Math.sign(nearestTo(number))
    : nearestTo(number)
}

function divide(a: Numeric, b: Numeric): Numeric {
  if (!isFiniteNumber(a) || !isFiniteNumber(b)) return finiteStandIn(a) / finiteStandIn(b)
  if (areWhole(a, b)) {
    payForProduct(bitsOf(a), 2 * bitsOf(b))
    const [x, y] = [toWhole(a), toWhole(b)]
    if (x % y === 0n) return fromWhole(x / y)
  }
  return quotient(decimalOf(a), decimalOf(b)).toNumber()
}

/** big.js divides to a number of decimals. So both are scaled to between 1 and 10, and the exponent is put back after. */
function quotient(a: Big, b: Big): Big {
  const [x, y] = [a, b].map((decimal) => decimal.prec(2 * PRECISION).times(`1e${-decimal.e}`))
  spend(DECIMAL_STEPS + 8 * (y.c.length + 4))
  return x.div(y).times(`1e${a.e - b.e}`)
}

/** With the sign of `b`. Both are scaled to whole numbers, since big.js would divide digit by digit. */
function modulo(a: Numeric, b: Numeric): Numeric {
  if (!isFiniteNumber(b) && a instanceof LongInteger)
    return Number.isNaN(b) || a.nearest < 0 !== nearestTo(b) < 0 ? b : a
  if (!isFiniteNumber(a) || !isFiniteNumber(b) || (isSafe(a) && isSafe(b))) return DOUBLES.modulo(a, b)
  payForProduct(bitsOf(a) + 1024, bitsOf(b) + 1024)
  const rest = (x: bigint, y: bigint): bigint => ((x % y) + y) % y
  if (areWhole(a, b)) return fromWhole(rest(toWhole(a), toWhole(b)))
  const [x, y] = [decimalOf(a), decimalOf(b)]
  const places = Math.max(0, ...[x, y].map(({ c, e }) => c.length - 1 - e))
  const scaled = (decimal: Big): bigint => BigInt(decimal.times(`1e${places}`).toFixed())
  spend(DECIMAL_STEPS + (widthOf(x, y) >> 2))
  return Number(`${rest(scaled(x), scaled(y))}e${-places}`)
}

/** Only a whole exponent has an exact meaning. */
function power(base: Numeric, exponent: Numeric): Numeric {
  const isTrivial = base === 0 || base === 1 || !isFiniteNumber(base)
  if (base === -1 && exponent instanceof LongInteger) return exponent.content % 2n === 0n ? 1 : -1
  if (!isSafe(exponent) || isTrivial || base === -1) return DOUBLES.power(base, exponent)
  const count = exponent as number
  if (areWhole(base, count) && count >= 0) {
    checkBits(bitsOf(base) * count)
    payForProduct(bitsOf(base) * count, bitsOf(base) * count)
    return fromWhole(toWhole(base) ** BigInt(count))
  }
  // One that is far past what a double holds is `inf` or 0 in any case.
  if (Math.abs(count * Math.log10(Math.abs(nearestTo(base)))) > 400) return DOUBLES.power(base, exponent)
  let [result, square] = [new Decimal(1), decimalOf(base)]
  for (let left = Math.abs(count); left > 0; left = Math.floor(left / 2)) {
    spend(DECIMAL_STEPS + ((square.c.length * (square.c.length + result.c.length)) >> 3))
    if (left % 2 === 1) result = result.times(square).prec(PRECISION)
    square = square.times(square).prec(PRECISION)
  }
  return (count < 0 ? quotient(new Decimal(1), result) : result).toNumber()
}
