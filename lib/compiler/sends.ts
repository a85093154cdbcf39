// Closures for sends. There is one for each count of parts up to four, so that the usual send allocates nothing.

import { Closure, openFrame, type Node } from '../runtime/blocks.js'
import { CALL, enter, send, sendWith } from '../runtime/calls.js'
import type { Site } from '../runtime/dispatch.js'
import type { Result } from '../runtime/machine.js'
import { NIL } from '../values/message.js'
import type { Value } from '../values/value.js'
import { composite, flatten, type Expression } from './expression.js'
import { Gatherer } from './gatherer.js'
import { numberOperator } from './operators.js'

export function sendExpression(site: Site, left: Expression, right: Expression | undefined): Expression {
  const parts = flatten(right ? [left, right] : [left])
  const general = new Gatherer(parts, (values) => sendTuple(site, values))
  return composite(numberOperator(site, parts, general) ?? specialized(site, parts, general), parts)
}

/** The first value is the receiver, and the rest are arguments. */
export function sendTuple(site: Site, values: readonly Value[]): Result {
  if (values.length > 4) return sendWith(site, values[0], values.slice(1))
  return dispatch(site, values[0] ?? NIL, values[1], values[2], values[3])
}

/** Calling a closure needs no lookup, while the empty send means what it always has. */
function dispatch(site: Site, receiver: Value, a?: Value, b?: Value, c?: Value): Result {
  const { selector } = site
  const isCall = selector.message === CALL && receiver instanceof Closure && selector.builtinForBlocks
  return isCall ? enter(site, openFrame(receiver, receiver, a, b, c)) : send(site, receiver, a, b, c)
}

function specialized(site: Site, parts: readonly Expression[], general: Gatherer): Node {
  const [first, second, third, fourth] = parts.slice(0, 4).map((part) => part.run)
  switch (parts.length) {
    case 1:
      return (frame) => {
        const receiver = first(frame)
        if (typeof receiver === 'symbol') return general.from(0, receiver, frame, [])
        return dispatch(site, receiver)
      }
    case 2:
      return (frame) => {
        const receiver = first(frame)
        if (typeof receiver === 'symbol') return general.from(0, receiver, frame, [])
        const a = second(frame)
        if (typeof a === 'symbol') return general.from(1, a, frame, [receiver])
        return dispatch(site, receiver, a)
      }
    case 3:
    case 4:
      return (frame) => {
        const receiver = first(frame)
        if (typeof receiver === 'symbol') return general.from(0, receiver, frame, [])
        const a = second(frame)
        if (typeof a === 'symbol') return general.from(1, a, frame, [receiver])
        const b = third(frame)
        if (typeof b === 'symbol') return general.from(2, b, frame, [receiver, a])
        if (fourth === undefined) return dispatch(site, receiver, a, b)
        const c = fourth(frame)
        if (typeof c === 'symbol') return general.from(3, c, frame, [receiver, a, b])
        return dispatch(site, receiver, a, b, c)
      }
    default:
      return general.run
  }
}
