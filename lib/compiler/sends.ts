// Closures for sends. One with up to three arguments allocates no tuple.
// Each short cut here holds only while the selector says that no definition is in its way.

import { Closure, openFrame, openFrameWith, type Node } from '../runtime/blocks.js'
import { CALL, enter, send, sendWith } from '../runtime/calls.js'
import type { Site } from '../runtime/dispatch.js'
import { machine, pack, payForCopy, type Result } from '../runtime/machine.js'
import { QUICK_TO_FILL } from '../values/backing.js'
import type { Keys } from '../values/keys.js'
import { intern, NIL, type Message } from '../values/message.js'
import { GabRecord } from '../values/record.js'
import type { Value } from '../values/value.js'
import { compute, OPERATORS } from './arithmetic.js'
import { arithmetic, composite, evaluate, flatten, type Expression } from './expression.js'
import { Gatherer } from './gatherer.js'

const PUSH = intern('push')
const PUT = intern('put')

export function sendExpression(site: Site, left: Expression, right: Expression | undefined): Expression {
  const parts = flatten(right ? [left, right] : [left])
  const operator = OPERATORS.indexOf(site.selector.message.name)
  const general = new Gatherer(parts, (values) => finishSend(site, operator, values))
  if (operator >= 0 && parts.length === 2) return operation(site, operator, parts, general)
  if (parts.length === 0 || parts.length > 4) return composite(general.run, parts)
  return composite(specializer(site.selector.message, parts.length)(site, parts, general), parts)
}

function specializer(message: Message, partCount: number): typeof shortSend {
  if (partCount === 1 && message !== CALL) return bareSend
  return isUpdate(message, partCount) ? recordUpdate : shortSend
}

/** Takes the same short cuts as the closures below, so that a send costs the same steps however it got its values. */
function finishSend(site: Site, operator: number, values: readonly Value[]): Result {
  const { selector } = site
  const [receiver, a, b] = values
  if (typeof receiver === 'number') {
    if (operator >= 0 && values.length === 2 && typeof a === 'number' && selector.builtinForNumbers)
      return compute(operator, receiver, a)
  } else if (receiver instanceof Closure) {
    if (selector.message === CALL && selector.builtinForBlocks) {
      payForCopy(values)
      return enter(site, openFrameWith(receiver, receiver, values, 1))
    }
  } else if (receiver instanceof GabRecord && isUpdate(selector.message, values.length))
    return update(site, receiver, a, b)
  return sendTuple(site, values)
}

function isUpdate(message: Message, partCount: number): boolean {
  return message === PUT ? partCount === 3 : message === PUSH && partCount === 2
}

/** `put(key value)`, or `push(value)`, which is a put under the record's length. */
function update(site: Site, record: GabRecord, a: Value, b: Value | undefined): Result {
  const mayPause = record.row !== undefined && record.row.length > QUICK_TO_FILL
  if (mayPause || !site.selector.builtinForRecords) return send(site, record, a, b)
  try {
    return b === undefined ? record.with(record.size, a) : record.with(a, b)
  } catch (error) {
    site.traceInto(machine.unwound)
    throw error
  }
}

/** The first value is the receiver, and the rest are arguments. */
export function sendTuple(site: Site, values: readonly Value[]): Result {
  if (values.length > 4) return sendWith(site, values[0], values.slice(1))
  return send(site, values[0] ?? NIL, values[1], values[2], values[3])
}

function operation(site: Site, operator: number, [left, right]: readonly Expression[], general: Gatherer): Expression {
  const { selector } = site
  const expression = composite(
    (frame) => {
      const a = evaluate(left, frame)
      if (typeof a === 'symbol') return general.from(0, a, frame, [])
      const b = evaluate(right, frame)
      if (typeof a === 'number' && typeof b === 'number' && selector.builtinForNumbers) return compute(operator, a, b)
      return typeof b === 'symbol' ? general.from(1, b, frame, [a]) : send(site, a, b)
    },
    [left, right],
  )
  return arithmetic(expression, selector, operator, left, right)
}

/** Most sends with no argument read a record's key, so this remembers where the key was in the last shape it saw. */
function bareSend(site: Site, [first]: readonly Expression[], general: Gatherer): Node {
  const { selector } = site
  let layout: Keys | undefined
  let position = -1
  return (frame) => {
    const receiver = evaluate(first, frame)
    if (typeof receiver === 'symbol') return general.only(receiver, frame)
    if (selector.keysComeFirst && receiver instanceof GabRecord && receiver.layout !== undefined) {
      if (receiver.layout !== layout) position = (layout = receiver.layout).indexOf(selector.message)
      if (position >= 0) return receiver.valueAt(position)
    }
    return send(site, receiver)
  }
}

function recordUpdate(site: Site, [first, second, third]: readonly Expression[], general: Gatherer): Node {
  return (frame) => {
    const receiver = evaluate(first, frame)
    if (!(receiver instanceof GabRecord)) return general.from(0, receiver, frame, [])
    const a = evaluate(second, frame)
    if (typeof a === 'symbol') return general.from(1, a, frame, [receiver])
    const b = third === undefined ? undefined : evaluate(third, frame)
    return typeof b === 'symbol' ? general.from(2, b, frame, [receiver, a]) : update(site, receiver, a, b)
  }
}

function shortSend(site: Site, [first, second, third, fourth]: readonly Expression[], general: Gatherer): Node {
  const { selector } = site
  const isCall = selector.message === CALL
  return (frame) => {
    const receiver = evaluate(first, frame)
    if (typeof receiver === 'symbol') return general.from(0, receiver, frame, [])
    const a = second === undefined ? undefined : evaluate(second, frame)
    if (typeof a === 'symbol') return general.from(1, a, frame, [receiver])
    const b = third === undefined ? undefined : evaluate(third, frame)
    if (typeof b === 'symbol') return general.from(2, b, frame, pack(receiver, a))
    const c = fourth === undefined ? undefined : fourth.run(frame)
    if (typeof c === 'symbol') return general.from(3, c, frame, pack(receiver, a, b))
    if (isCall && receiver instanceof Closure && selector.builtinForBlocks)
      return enter(site, openFrame(receiver, receiver, a, b, c))
    return send(site, receiver, a, b, c)
  }
}
