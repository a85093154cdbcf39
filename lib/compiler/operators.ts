// Short cuts for arithmetic and comparison between two numbers. They hold only while the operator's builtin definition stands.

import type { Node } from '../runtime/blocks.js'
import { send } from '../runtime/calls.js'
import type { Site } from '../runtime/dispatch.js'
import { FALSE, TRUE } from '../values/message.js'
import { remainder } from '../values/numbers.js'
import type { Value } from '../values/value.js'
import type { Expression } from './expression.js'
import type { Gatherer } from './gatherer.js'

const OPERATORS = ['+', '-', '*', '/', '%', '==', '<', '<=', '>', '>=']

/** `operator` is a position in OPERATORS. A switch on it is inlined, where a call of one of ten functions would not be. */
function compute(operator: number, a: number, b: number): Value {
  switch (operator) {
    case 0:
      return a + b
    case 1:
      return a - b
    case 2:
      return a * b
    case 3:
      return a / b
    case 4:
      return remainder(a, b)
    case 5:
      return a === b ? TRUE : FALSE
    case 6:
      return a < b ? TRUE : FALSE
    case 7:
      return a <= b ? TRUE : FALSE
    case 8:
      return a > b ? TRUE : FALSE
    default:
      return a >= b ? TRUE : FALSE
  }
}

export function numberOperator(site: Site, parts: readonly Expression[], general: Gatherer): Node | undefined {
  const { selector } = site
  const operator = OPERATORS.indexOf(selector.message.name)
  if (operator < 0 || parts.length !== 2) return undefined
  const [{ run: left, slot }, { run: right, constant }] = parts

  if (typeof constant === 'number' && slot !== undefined) {
    return (frame) => {
      const a = frame[slot]
      return typeof a === 'number' && selector.builtinForNumbers
        ? compute(operator, a, constant)
        : send(site, a, constant)
    }
  }
  if (typeof constant === 'number') {
    return (frame) => {
      const a = left(frame)
      if (typeof a === 'number' && selector.builtinForNumbers) return compute(operator, a, constant)
      return typeof a === 'symbol' ? general.from(0, a, frame, []) : send(site, a, constant)
    }
  }
  return (frame) => {
    const a = left(frame)
    if (typeof a === 'symbol') return general.from(0, a, frame, [])
    const b = right(frame)
    if (typeof a === 'number' && typeof b === 'number' && selector.builtinForNumbers) return compute(operator, a, b)
    return typeof b === 'symbol' ? general.from(1, b, frame, [a]) : send(site, a, b)
  }
}
