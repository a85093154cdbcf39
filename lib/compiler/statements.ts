// Closures for assignments, and for expressions that run one after another.

import type { Frame, Node } from '../runtime/blocks.js'
import { isSuspend, machine, type Answer, type Result } from '../runtime/machine.js'
import { bind, type Pattern } from '../runtime/pattern.js'
import { Pending, suspend } from '../runtime/pending.js'
import { NIL } from '../values/message.js'
import { composite, evaluate, Expression } from './expression.js'
import { Gatherer } from './gatherer.js'
import { tupleLiteral } from './literals.js'

export function assignment(pattern: Pattern, right: Expression): Expression {
  const general = new Gatherer([right], (values, frame) => {
    bind(pattern, frame, values)
    return values[0] ?? NIL
  })
  const { slots, rest } = pattern
  if (slots.length !== 1 || rest) return composite((frame) => general.only(evaluate(right, frame), frame), [right])

  const [slot] = slots
  return composite(
    (frame) => {
      const value = evaluate(right, frame)
      return typeof value === 'symbol' ? general.only(value, frame) : (frame[slot] = value)
    },
    [right],
  )
}

/** `do … end`, or a program. */
export function sequence(statements: readonly Expression[]): Expression {
  return statements.length <= 1 ? tupleLiteral(statements) : series(statements, false)
}

/** A chain too long to nest. Each stage but the first starts from `CARRIED`. */
export function stagedChain(stages: readonly Expression[]): Expression {
  return stages.length === 1 ? stages[0] : series(stages, true)
}

/** What the stage before answered. It is the leftmost part of its stage, so nothing can run before it is read. */
export const CARRIED = new Expression(() => machine.carry)

function series(expressions: readonly Expression[], carries: boolean): Expression {
  const all = new Series(
    expressions.map((expression) => expression.run),
    carries,
  )
  if (carries || expressions.length > 3) return composite((frame) => all.runFrom(0, frame), expressions)
  // Most are this short, and each call here then has a place of its own, where the processor can predict it.
  const [first, second, third] = expressions.map((expression) => expression.run)
  return composite((frame) => {
    if (isSuspend(first(frame))) return suspend(new Remainder(all, 1, frame))
    if (third === undefined) return second(frame)
    return isSuspend(second(frame)) ? suspend(new Remainder(all, 2, frame)) : third(frame)
  }, expressions)
}

class Series {
  constructor(
    private readonly nodes: readonly Node[],
    readonly carries: boolean,
  ) {}

  runFrom(index: number, frame: Frame): Result {
    const { nodes } = this
    while (index < nodes.length - 1) {
      const result = nodes[index++](frame)
      if (isSuspend(result)) return suspend(new Remainder(this, index, frame))
      if (this.carries) machine.carry = result as Answer
    }
    return nodes[index](frame)
  }
}

class Remainder extends Pending {
  constructor(
    private readonly series: Series,
    private readonly index: number,
    private readonly frame: Frame,
  ) {
    super()
  }

  get size(): number {
    return 56
  }

  resume(answer: Answer): Result {
    if (this.series.carries) machine.carry = answer
    return this.series.runFrom(this.index, this.frame)
  }
}
