// What numbers answer. The intrinsics for the common operators (runtime/intrinsics.ts) must agree with these.

import { mismatch } from '../../base/errors.js'
import { spend } from '../../base/meter.js'
import { arithmetic } from '../../runtime/machine.js'
import { askHost } from '../../scheduler/interpreter.js'
import { currentInterpreter } from '../../scheduler/thread.js'
import {
  aNumber,
  compareNumbers,
  fromWhole,
  isFiniteNumber,
  nearestTo,
  type LongInteger,
  type Numeric,
} from '../../values/long-integer.js'
import { bool } from '../../values/message.js'
import { bitAnd, bitNot, bitOr, bitXor, fixedText, logarithm, remainder, roundTo, shift } from '../../values/numbers.js'
import { check, integerBetween, optional, parameter, takes } from '../../values/parameters.js'
import { asText } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, PURE, PURE_FALLBACK, variadic, type BuiltinBody, type Traits } from '../define.js'
import { Numbers } from '../names.js'
import { refuseFractions } from '../strict.js'
import { areSafe, longRemainder, longShiftRight, lowBitsOf, roundLong } from './long-integers.js'

const DIGIT_STEPS = 10

const aFiniteNumber = parameter<number>('a finite number', Number.isFinite)

function withNumber(operation: (self: Numeric, other: Numeric) => Value): BuiltinBody<Numeric> {
  return takes([aNumber], operation)
}

function onBits(operation: (self: number, other: number) => number): BuiltinBody<Numeric> {
  return withNumber((a, b) => operation(lowBitsOf(a), lowBitsOf(b)))
}

/** For an operation that has no exact meaning for a long integer, or that its nearest double can answer. */
function onNearest(operation: (self: number) => Value): BuiltinBody<Numeric> {
  return (self) => operation(nearestTo(self))
}

/** A long integer is whole already. */
function rounding(round: (self: number) => number): BuiltinBody<Numeric> {
  return (self) => (typeof self === 'number' ? round(self) : self)
}

const negated = (long: LongInteger): Numeric => fromWhole(-long.content)

/** `pick` is for doubles, and `sign` is that of the comparison by which a long integer wins. */
function extreme(a: Numeric, b: Numeric, pick: (a: number, b: number) => number, sign: number): Numeric {
  if (typeof a === 'number' && typeof b === 'number') return pick(a, b)
  const order = compareNumbers(a, b)
  return Number.isNaN(order) ? NaN : order === sign ? a : b
}

function ofAll(pick: (a: number, b: number) => number, sign: number): BuiltinBody<Numeric> {
  return variadic((self, others) => {
    let picked = extreme(self, check(aNumber, others[0], 1), pick, sign)
    for (let index = 1; index < others.length; index++)
      picked = extreme(picked, check(aNumber, others[index], index + 1), pick, sign)
    return picked
  })
}

const DRAWING: Traits = { isPure: false, drawsRandom: true }
const aBound = optional(aFiniteNumber, null)

export const numberBuiltins = [
  ...define(aNumber, PURE, {
    /** The sum. */
    '+(other) => number': withNumber((a, b) => arithmetic().add(a, b)),
    /** The difference. */
    '-(other) => number': withNumber((a, b) => arithmetic().subtract(a, b)),
    /** The product. */
    '*(other) => number': withNumber((a, b) => arithmetic().multiply(a, b)),
    /** The quotient. Dividing by 0 gives `inf` or `nan`. */
    '/(other) => number': withNumber((a, b) => arithmetic().divide(a, b)),
    /** The remainder of the two truncated, with the left's sign. `x % 0` is 0. */
    '%(other) => number': {
      guards: { '0.2': refuseFractions },
      body: withNumber((a, b) =>
        typeof a === 'number' && typeof b === 'number' && (!arithmetic().isExact || areSafe(a, b))
          ? remainder(a, b)
          : longRemainder(a, b),
      ),
    },
    /** Less than. */
    '<(other) => boolean': withNumber((a, b) => bool(compareNumbers(a, b) < 0)),
    /** At most. */
    '<=(other) => boolean': withNumber((a, b) => bool(compareNumbers(a, b) <= 0)),
    /** More than. */
    '>(other) => boolean': withNumber((a, b) => bool(compareNumbers(a, b) > 0)),
    /** At least. */
    '>=(other) => boolean': withNumber((a, b) => bool(compareNumbers(a, b) >= 0)),
    /** One more. */
    '++ => number': (self) => arithmetic().add(self, 1),
    /** One less. */
    '-- => number': (self) => arithmetic().subtract(self, 1),

    /** Bitwise and. Bit operations work on 53-bit two's-complement integers. */
    '&(other) => number': onBits(bitAnd),
    /** Bitwise or. */
    '|(other) => number': onBits(bitOr),
    /** Bitwise not. */
    '~ => number': (self) => bitNot(lowBitsOf(self)),
    /** Shifts left. */
    '<<(count) => number': withNumber((a, count) => shift(lowBitsOf(a), nearestTo(count))),
    /** Shifts right, and zeros in. */
    '>>(count) => number': withNumber((a, count) => longShiftRight(a, count) ?? shift(lowBitsOf(a), -nearestTo(count))),

    /** Rounds down. */
    'floor => number': rounding(Math.floor),
    /** Rounds up. */
    'ceil => number': rounding(Math.ceil),
    /** Rounds to that many decimals, or to tens and hundreds below 0. It goes by the digits that are shown, halves away from zero. */
    'round(places?) => number': takes([optional(integerBetween(-400, 400), 0)], (self, places) => {
      if (places !== 0) spend(DIGIT_STEPS)
      return typeof self === 'number' ? roundTo(self, places) : roundLong(self, places)
    }),
    /** Without its sign. */
    'abs => number': (self) => (typeof self === 'number' ? Math.abs(self) : self.nearest < 0 ? negated(self) : self),
    /** The square root. */
    'sqrt => number': onNearest(Math.sqrt),
    /** Raised to that power. */
    'pow(exponent) => number': withNumber((a, b) => arithmetic().power(a, b)),
    /** The least. */
    'min(other:number others:number*) => number': ofAll(Math.min, -1),
    /** The greatest. */
    'max(other:number others:number*) => number': ofAll(Math.max, 1),
    /** The sine. Angles are in radians. */
    'sin => number': onNearest(Math.sin),
    /** The cosine. */
    'cos => number': onNearest(Math.cos),
    /** The tangent. */
    'tan => number': onNearest(Math.tan),
    /** The arc sine. */
    'asin => number': onNearest(Math.asin),
    /** The arc cosine. */
    'acos => number': onNearest(Math.acos),
    /** The arc tangent. */
    'atan => number': onNearest(Math.atan),

    /** Whether it is an even integer. */
    'even => boolean': (self) => bool((typeof self === 'number' ? self : lowBitsOf(self)) % 2 === 0),
    /** Whether it is an odd integer. */
    'odd => boolean': (self) => bool(Math.abs((typeof self === 'number' ? self : lowBitsOf(self)) % 2) === 1),
    /** Whether it is above 0. */
    'pos => boolean': onNearest((self) => bool(self > 0)),
    /** Whether it is below 0. */
    'neg => boolean': onNearest((self) => bool(self < 0)),
    /** Whether it is `nan`. */
    'is\\nan => boolean': (self) => bool(Number.isNaN(self)),
    /** Whether it is infinite. */
    'is\\inf => boolean': (self) => bool(self === Infinity || self === -Infinity),
  }),

  ...define(aNumber, PURE_FALLBACK, {
    /** Text with exactly that many decimals, rounded as by `round`. @ours */
    'to\\fixed(places) => string': takes([integerBetween(0, 100)], (self, places) => {
      spend(DIGIT_STEPS)
      if (typeof self === 'number' && Number.isFinite(self)) return fixedText(self, places)
      return asText(self) + (isFiniteNumber(self) ? fixedText(0, places).slice(1) : '')
    }),
    /** The remainder with the sign of `other`. Fractions count, unlike with `%`. @ours */
    'mod(other) => number': withNumber((a, b) => arithmetic().modulo(a, b)),
    /** Bitwise exclusive or. @ours */
    'xor(other) => number': onBits(bitXor),
    /** With the other sign. @ours */
    'negate => number': (self) => (typeof self === 'number' ? 0 - self : negated(self)),
    /** Rounds toward zero. @ours */
    'trunc => number': rounding((self) => Math.trunc(self) + 0),
    /** The nearest number from `low` to `high`. @ours */
    'clamp(low high) => number': takes([aNumber, aNumber], (self, low, high) => {
      if (compareNumbers(low, high) > 0)
        throw mismatch(`needs the lower bound first, but got ${asText(low)} and ${asText(high)}`)
      return extreme(extreme(self, low, Math.max, 1), high, Math.min, -1)
    }),
    /** `Numbers.E` to this power. @ours */
    'exp => number': onNearest(Math.exp),
    /** The logarithm: natural, or to that base. @ours */
    'log(base?) => number': takes([optional(types.number, null)], (self, base) =>
      base === null ? Math.log(nearestTo(self)) : logarithm(nearestTo(self), base),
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
