// What numbers answer. compiler/arithmetic.ts has short cuts for the common operators, and must agree with them.

import { mismatch } from '../../base/errors.js'
import { askHost } from '../../scheduler/interpreter.js'
import { currentInterpreter } from '../../scheduler/thread.js'
import { bool } from '../../values/message.js'
import { bitAnd, bitNot, bitOr, remainder, roundHalfAway, shift } from '../../values/numbers.js'
import { parameter, takes } from '../../values/parameters.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, type Builtin } from '../define.js'
import { Numbers } from '../names.js'

const aFiniteNumber = parameter<number>('a finite number', Number.isFinite)

function withNumber(operation: (self: number, other: number) => Value): Builtin<number> {
  return takes([types.number], operation)
}

export const numberBuiltins = [
  ...define(types.number, {
    /** The sum. */
    '+(other) => number': withNumber((a, b) => a + b),
    /** The difference. */
    '-(other) => number': withNumber((a, b) => a - b),
    /** The product. */
    '*(other) => number': withNumber((a, b) => a * b),
    /** The quotient. Dividing by 0 gives `inf` or `nan`. */
    '/(other) => number': withNumber((a, b) => a / b),
    /** The remainder of the two truncated, with the left's sign. `x % 0` is 0. */
    '%(other) => number': withNumber(remainder),
    /** Less than. */
    '<(other) => boolean': withNumber((a, b) => bool(a < b)),
    /** At most. */
    '<=(other) => boolean': withNumber((a, b) => bool(a <= b)),
    /** More than. */
    '>(other) => boolean': withNumber((a, b) => bool(a > b)),
    /** At least. */
    '>=(other) => boolean': withNumber((a, b) => bool(a >= b)),
    /** One more. */
    '++ => number': (self) => self + 1,
    /** One less. */
    '-- => number': (self) => self - 1,

    /** Bitwise and. Bit operations work on 53-bit two's-complement integers. */
    '&(other) => number': withNumber(bitAnd),
    /** Bitwise or. */
    '|(other) => number': withNumber(bitOr),
    /** Bitwise not. */
    '~ => number': bitNot,
    /** Shifts left. */
    '<<(count) => number': withNumber(shift),
    /** Shifts right, and zeros in. */
    '>>(count) => number': withNumber((a, count) => shift(a, -count)),

    /** Rounds down. */
    'floor => number': Math.floor,
    /** Rounds up. */
    'ceil => number': Math.ceil,
    /** Rounds halves away from zero. */
    'round => number': roundHalfAway,
    /** Without its sign. */
    'abs => number': Math.abs,
    /** The square root. */
    'sqrt => number': Math.sqrt,
    /** Raised to that power. */
    'pow(exponent) => number': withNumber(Math.pow),
    /** The lesser. */
    'min(other) => number': withNumber((a, b) => Math.min(a, b)),
    /** The greater. */
    'max(other) => number': withNumber((a, b) => Math.max(a, b)),
    /** The sine. Angles are in radians. */
    'sin => number': Math.sin,
    /** The cosine. */
    'cos => number': Math.cos,
    /** The tangent. */
    'tan => number': Math.tan,
    /** The arc sine. */
    'asin => number': Math.asin,
    /** The arc cosine. */
    'acos => number': Math.acos,
    /** The arc tangent. */
    'atan => number': Math.atan,

    /** Whether it is an even integer. */
    'even => boolean': (self) => bool(self % 2 === 0),
    /** Whether it is an odd integer. */
    'odd => boolean': (self) => bool(Math.abs(self % 2) === 1),
    /** Whether it is above 0. */
    'pos => boolean': (self) => bool(self > 0),
    /** Whether it is below 0. */
    'neg => boolean': (self) => bool(self < 0),
    /** Whether it is `nan`. */
    'is\\nan => boolean': (self) => bool(Number.isNaN(self)),
    /** Whether it is infinite. */
    'is\\inf => boolean': (self) => bool(Math.abs(self) === Infinity),
  }),

  ...define(Numbers, {
    /** π. */
    'Pi => number': Math.PI,
    /** The base of natural logarithms. */
    'E => number': Math.E,
    /** `inf`. */
    'Infinity => number': Infinity,
    /** 2⁵³ − 1. Up to here every integer is exact. */
    'MaxInt => number': Number.MAX_SAFE_INTEGER,
    /** A random number, `high` excluded. */
    'float\\between(low high) => number': takes([aFiniteNumber, aFiniteNumber], (_self, low, high) => {
      if (low > high) throw mismatch(`needs the lower bound first, but got ${low} and ${high}`)
      return low + random() * (high - low)
    }),
    /** A random integer, `high` excluded. */
    'int\\between(low high) => number': takes([aFiniteNumber, aFiniteNumber], (_self, low, high) => {
      const count = Math.ceil(high) - Math.ceil(low)
      if (count <= 0) throw mismatch(`has no whole number to pick from ${low} up to, but not including, ${high}`)
      return Math.ceil(low) + Math.floor(random() * count)
    }),
  }),
]

function random(): number {
  return askHost(() => Number(currentInterpreter().powers.random()))
}
