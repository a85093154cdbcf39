// What numbers answer. The intrinsics for the common operators (runtime/intrinsics.ts) must agree with these.

import { mismatch } from '../../base/errors.js'
import { spend } from '../../base/meter.js'
import { askHost } from '../../scheduler/interpreter.js'
import { currentInterpreter } from '../../scheduler/thread.js'
import { bool } from '../../values/message.js'
import { bitAnd, bitNot, bitOr, fixedText, logarithm, modulo, remainder, roundTo, shift } from '../../values/numbers.js'
import { check, integerBetween, optional, parameter, takes } from '../../values/parameters.js'
import { asText } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, PURE, PURE_FALLBACK, variadic, type BuiltinBody, type Traits } from '../define.js'
import { Numbers } from '../names.js'
import { refuseFractions } from '../strict.js'

const DIGIT_STEPS = 10

const aFiniteNumber = parameter<number>('a finite number', Number.isFinite)

function withNumber(operation: (self: number, other: number) => Value): BuiltinBody<number> {
  return takes([types.number], operation)
}

function ofAll(pick: (a: number, b: number) => number): BuiltinBody<number> {
  return variadic((self, others) => {
    let picked = pick(self, check(types.number, others[0], 1))
    for (let index = 1; index < others.length; index++)
      picked = pick(picked, check(types.number, others[index], index + 1))
    return picked
  })
}

const DRAWING: Traits = { isPure: false, drawsRandom: true }
const aBound = optional(aFiniteNumber, null)

export const numberBuiltins = [
  ...define(types.number, PURE, {
    /** The sum. */
    '+(other) => number': withNumber((a, b) => a + b),
    /** The difference. */
    '-(other) => number': withNumber((a, b) => a - b),
    /** The product. */
    '*(other) => number': withNumber((a, b) => a * b),
    /** The quotient. Dividing by 0 gives `inf` or `nan`. */
    '/(other) => number': withNumber((a, b) => a / b),
    /** The remainder of the two truncated, with the left's sign. `x % 0` is 0. */
    '%(other) => number': { guards: { '0.2': refuseFractions }, body: withNumber(remainder) },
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
    /** Rounds to that many decimals, or to tens and hundreds below 0. It goes by the digits that are shown, halves away from zero. */
    'round(places?) => number': takes([optional(integerBetween(-400, 400), 0)], (self, places) => {
      if (places !== 0) spend(DIGIT_STEPS)
      return roundTo(self, places)
    }),
    /** Without its sign. */
    'abs => number': Math.abs,
    /** The square root. */
    'sqrt => number': Math.sqrt,
    /** Raised to that power. */
    'pow(exponent) => number': withNumber(Math.pow),
    /** The least. */
    'min(other:number others:number*) => number': ofAll(Math.min),
    /** The greatest. */
    'max(other:number others:number*) => number': ofAll(Math.max),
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

  ...define(types.number, PURE_FALLBACK, {
    /** Text with exactly that many decimals, rounded as by `round`. @ours */
    'to\\fixed(places) => string': takes([integerBetween(0, 100)], (self, places) => {
      spend(DIGIT_STEPS)
      return Number.isFinite(self) ? fixedText(self, places) : asText(self)
    }),
    /** The remainder with the sign of `other`. Fractions count, unlike with `%`. @ours */
    'mod(other) => number': withNumber(modulo),
    /** With the other sign. @ours */
    'negate => number': (self) => 0 - self,
    /** Rounds toward zero. @ours */
    'trunc => number': (self) => Math.trunc(self) + 0,
    /** The nearest number from `low` to `high`. @ours */
    'clamp(low high) => number': takes([types.number, types.number], (self, low, high) => {
      if (low > high) throw mismatch(`needs the lower bound first, but got ${low} and ${high}`)
      return Math.min(Math.max(self, low), high)
    }),
    /** `Numbers.E` to this power. @ours */
    'exp => number': Math.exp,
    /** The logarithm: natural, or to that base. @ours */
    'log(base?) => number': takes([optional(types.number, null)], (self, base) =>
      base === null ? Math.log(self) : logarithm(self, base),
    ),
  }),

  ...define(Numbers, PURE, {
    /** π. */
    'Pi => number': Math.PI,
    /** The base of natural logarithms. */
    'E => number': Math.E,
    /** `inf`. */
    'Infinity => number': Infinity,
    /** 2⁵³ − 1. Up to here every integer is exact. */
    'MaxInt => number': Number.MAX_SAFE_INTEGER,
  }),
  ...define(Numbers, DRAWING, {
    /** A random number from `low` up to, but not including, `high`. They are 0 and 1 if left out. */
    'float\\between(low? high?) => number': takes([aBound, aBound], (_self, first, second) => {
      const [low, high] = second === null ? [0, first ?? 1] : [first ?? 0, second]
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
  return askHost(() => Number(currentInterpreter().options.random()))
}
