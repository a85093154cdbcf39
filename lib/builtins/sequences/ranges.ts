// Ranges: any record of a number under `from:` and a number under `to:` counts up, `to` included.

import { aNumber, nearestTo } from '../../values/long-integer.js'
import { intern } from '../../values/message.js'
import { optional, takes } from '../../values/parameters.js'
import { recordOfShape, type GabRecord } from '../../values/record/record.js'
import { Shape } from '../../values/record/shape.js'
import { types } from '../../values/types.js'
import { define, PURE } from '../define.js'
import { Ranges } from '../names.js'

const FROM = intern('from')
const TO = intern('to')
const RANGE = Shape.of([FROM, TO])

export const rangeBuiltins = [
  ...define(Ranges, PURE, {
    /** `\{ from: to: }`. */
    't => shape': RANGE,
    /** The numbers from `from`, or 0, up to and **including** `to`. */
    'make(from? to) => range': takes([types.number, optional(types.number, null)], (_self, first, second) =>
      recordOfShape(RANGE, second === null ? [0, first] : [first, second]),
    ),
  }),
  ...define(aNumber, PURE, {
    /** The same, from this number. */
    '->(to) => range': takes([types.number], (from, to) => recordOfShape(RANGE, [nearestTo(from), to])),
  }),
]

export function boundsOf(record: GabRecord): { from: number; to: number } | undefined {
  if (record.size !== 2 || record.isList) return undefined
  const keys = record.keyList()
  if (keys[0] !== FROM || keys[1] !== TO) return undefined
  const [from, to] = record.valueList()
  return typeof from === 'number' && typeof to === 'number' ? { from, to } : undefined
}
