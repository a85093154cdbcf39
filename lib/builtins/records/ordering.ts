// Which of two values goes first, for `sort`, `min`, `max` and the comparison of lists. That is what `<` says, but
// messages go by name, and `nan` and `nil:` go last.

import { spend } from '../../base/meter.js'
import { isPauseDue } from '../../base/work.js'
import { resumable, type Steps } from '../../runtime/continuation.js'
import { selectorOf, type Settled } from '../../runtime/machine.js'
import type { Selector } from '../../runtime/selector.js'
import { ask } from '../../runtime/send.js'
import { compareText } from '../../text/search.js'
import { equal } from '../../values/equality.js'
import { DateBox } from '../../values/foreign.js'
import { aNumber, compareNumbers } from '../../values/long-integer.js'
import { bool, intern, isTruthy, Message, NIL } from '../../values/message.js'
import { parameter, takes } from '../../values/parameters.js'
import { GabRecord } from '../../values/record/record.js'
import type { Value } from '../../values/value.js'
import { define, PURE_FALLBACK, type BuiltinBody } from '../define.js'

export const LESS = intern('<')

export const aList = parameter<GabRecord>('a list', (value) => value instanceof GabRecord && value.isList)

const compared = (holds: (order: number) => boolean): BuiltinBody<GabRecord> =>
  takes([aList], (self, other) => resumable(whether(holds, self, other)))

export const orderingBuiltins = define(aList, PURE_FALLBACK, {
  /** Whether this list comes first, item by item. Items are ordered as by `sort`. @ours */
  '<(other) => boolean': compared((order) => order < 0),
  /** Whether it comes first or is equal. @ours */
  '<=(other) => boolean': compared((order) => order <= 0),
  /** Whether it comes last. @ours */
  '>(other) => boolean': compared((order) => order > 0),
  /** Whether it comes last or is equal. @ours */
  '>=(other) => boolean': compared((order) => order >= 0),
})

/** How far back a value goes that `<` cannot place: 1 for `nan`, 2 for `nil:`, and 0 for any other. */
export function lateness(value: Value, less: Selector): number {
  return Number.isNaN(value) ? 1 : value === NIL && less.lookUp(NIL) === undefined ? 2 : 0
}

/** Below 0 if `a` goes before `b`, and 0 if neither does. It answers nothing if `<` has to be sent. */
export function quickOrder(a: Value, b: Value, less: Selector, isItem = false): number | undefined {
  spend(1)
  if (typeof a === 'number' && typeof b === 'number' && less.builtinForNumbers) {
    return a < b ? -1 : a > b ? 1 : lateness(a, less) - lateness(b, less)
  }
  if (typeof a === 'string' && typeof b === 'string')
    return less.version === 0 || less.isBuiltinFor(a) ? compareText(a, b) : undefined
  const [lateA, lateB] = [lateness(a, less), lateness(b, less)]
  if (lateA + lateB > 0) return lateA - lateB
  if (a instanceof Message && b instanceof Message && less.lookUp(a) === undefined) return compareText(a.name, b.name)
  if (aNumber.test(a) && aNumber.test(b) && less.builtinForNumbers) return compareNumbers(a, b)
  if (less.version > 0) return undefined
  if (a instanceof DateBox && b instanceof DateBox) return a.time - b.time
  if (isItem || !aList.read(a) || !aList.read(b)) return undefined
  const [left, right] = [a as GabRecord, b as GabRecord]
  for (let index = 0; index < left.size && index < right.size; index++) {
    const order = quickOrder(left.get(index) as Value, right.get(index) as Value, less, true)
    if (order !== 0) return order
  }
  return left.size - right.size
}

export function sendLess(a: Value, b: Value): Settled {
  return ask(a, LESS, [b])
}

function* whether(holds: (order: number) => boolean, left: GabRecord, right: GabRecord): Steps {
  const less = selectorOf(LESS)
  for (let index = 0; index < left.size && index < right.size; index++) {
    const [a, b] = [left.get(index) as Value, right.get(index) as Value]
    const order =
      quickOrder(a, b, less) ??
      (equal(a, b)
        ? 0
        : isTruthy((yield sendLess(a, b))[0] ?? NIL)
          ? -1
          : isTruthy((yield sendLess(b, a))[0] ?? NIL)
            ? 1
            : 0)
    if (order !== 0) return bool(holds(order))
    if (isPauseDue()) yield
  }
  return bool(holds(left.size - right.size))
}
