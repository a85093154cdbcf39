// Ranges: any record of a number under `from:` and a number under `to:` counts up, `to` included.

import { mismatch } from '../../base/errors.js'
import { aNumber, LongInteger } from '../../values/long-integer.js'
import { intern } from '../../values/message.js'
import { check, optional, takes } from '../../values/parameters.js'
import { recordOfShape, type GabRecord } from '../../values/record/record.js'
import { Shape } from '../../values/record/shape.js'
import { types, type Parameter } from '../../values/types.js'
import { define, PURE } from '../define.js'
import { Ranges } from '../names.js'

const FROM = intern('from')
const TO = intern('to')
const RANGE = Shape.of([FROM, TO])

const anEnd: Parameter<number> = {
  description: types.number.description,
  read(value) {
    if (!(value instanceof LongInteger)) return types.number.read(value)
    throw mismatch('cannot count with whole numbers past 2^53', 'count from 0, and add: (0 -> 9).map(n => start + n)')
  },
}

export const rangeBuiltins = [
  ...define(Ranges, PURE, {
    /** `\{ from: to: }`. */
    't => shape': RANGE,
    /** The numbers from `from`, or 0, up to and **including** `to`. */
    'make(from? to) => range': takes([anEnd, optional(anEnd, null)], (_self, first, second) =>
      recordOfShape(RANGE, second === null ? [0, first] : [first, second]),
    ),
  }),
  ...define(aNumber, PURE, {
    /** The same, from this number. */
    '->(to) => range': takes([anEnd], (from, to) => recordOfShape(RANGE, [check(anEnd, from, 'its start'), to])),
  }),
]

export function boundsOf(record: GabRecord): { from: number; to: number } | undefined {
  if (record.size !== 2 || record.isList) return undefined
  const keys = record.keyList()
  if (keys[0] !== FROM || keys[1] !== TO) return undefined
  const [from, to] = record.valueList()
  return typeof from === 'number' && typeof to === 'number' ? { from, to } : undefined
}
