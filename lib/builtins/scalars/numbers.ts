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
    '+': withNumber((a, b) => a + b),
    '-': withNumber((a, b) => a - b),
    '*': withNumber((a, b) => a * b),
    '/': withNumber((a, b) => a / b),
    '%': withNumber(remainder),
    '<': withNumber((a, b) => bool(a < b)),
    '<=': withNumber((a, b) => bool(a <= b)),
    '>': withNumber((a, b) => bool(a > b)),
    '>=': withNumber((a, b) => bool(a >= b)),
    '++': (self) => self + 1,
    '--': (self) => self - 1,

    '&': withNumber(bitAnd),
    '|': withNumber(bitOr),
    '~': bitNot,
    '<<': withNumber(shift),
    '>>': withNumber((a, count) => shift(a, -count)),

    floor: Math.floor,
    ceil: Math.ceil,
    round: roundHalfAway,
    abs: Math.abs,
    sqrt: Math.sqrt,
    pow: withNumber(Math.pow),
    min: withNumber((a, b) => Math.min(a, b)),
    max: withNumber((a, b) => Math.max(a, b)),
    sin: Math.sin,
    cos: Math.cos,
    tan: Math.tan,
    asin: Math.asin,
    acos: Math.acos,
    atan: Math.atan,

    even: (self) => bool(self % 2 === 0),
    odd: (self) => bool(Math.abs(self % 2) === 1),
    pos: (self) => bool(self > 0),
    neg: (self) => bool(self < 0),
    'is\\nan': (self) => bool(Number.isNaN(self)),
    'is\\inf': (self) => bool(Math.abs(self) === Infinity),
  }),

  ...define(Numbers, {
    Pi: Math.PI,
    E: Math.E,
    Infinity,
    MaxInt: Number.MAX_SAFE_INTEGER,
    'float\\between': takes([aFiniteNumber, aFiniteNumber], (_self, low, high) => {
      if (low > high) throw mismatch(`needs the lower bound first, but got ${low} and ${high}`)
      return low + random() * (high - low)
    }),
    'int\\between': takes([aFiniteNumber, aFiniteNumber], (_self, low, high) => {
      const count = Math.ceil(high) - Math.ceil(low)
      if (count <= 0) throw mismatch(`has no whole number to pick from ${low} up to, but not including, ${high}`)
      return Math.ceil(low) + Math.floor(random() * count)
    }),
  }),
]

function random(): number {
  return askHost(() => Number(currentInterpreter().powers.random()))
}
