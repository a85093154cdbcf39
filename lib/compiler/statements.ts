// Closures for assignments, and for expressions that run one after another.

import type { Frame, Evaluate } from '../runtime/blocks.js'
import { isSuspend, machine, SUSPEND, type Answer, type Result } from '../runtime/machine.js'
import { bind, type Pattern } from '../runtime/pattern.js'
import { Continuation, suspend } from '../runtime/continuation.js'
import { NIL } from '../values/message.js'
import { composite, evaluate, Expression } from './expression.js'
import { TupleEvaluator } from './tuple-evaluator.js'
import { tupleLiteral } from './literals.js'

export function assignment(pattern: Pattern, right: Expression): Expression {
  const general = new TupleEvaluator([right], (values, frame) => {
    bind(pattern, frame, values)
    return values[0] ?? NIL
  })
  const ir = { kind: 'assignment', pattern, general } as const
  const { slots, rest } = pattern
  if (slots.length !== 1 || rest) return composite((frame) => general.only(evaluate(right, frame), frame), [right], ir)

  const [slot] = slots
  const assign: Evaluate = (frame) => {
    const value = evaluate(right, frame)
    return typeof value === 'symbol' ? general.only(value, frame) : (frame[slot] = value)
  }
  return composite(assign, [right], ir)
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
export const CARRIED = new Expression(() => machine.carry, 1, { kind: 'carried' })

function series(parts: readonly Expression[], carries: boolean): Expression {
  const all = new Statements(parts, carries)
  const [first, second, third] = parts.map((part) => part.run)
  // Most bodies have two or three statements. Each then gets a call of its own here, which the processor predicts
  // better than one in a loop.
  const runShort: Evaluate = (frame) => {
    if (isSuspend(first(frame))) return all.from(0, SUSPEND, frame)
    if (third === undefined) return second(frame)
    return isSuspend(second(frame)) ? all.from(1, SUSPEND, frame) : third(frame)
  }
  const run: Evaluate = carries || parts.length > 3 ? (frame): Result => all.from(0, first(frame), frame) : runShort
  return composite(run, parts, { kind: 'statements', statements: all })
}

/**
 * Parts that run one after another. With `carries` they are the stages of a chain, and each gets the answer of the
 * last.
 */
export class Statements {
  constructor(
    readonly parts: readonly Expression[],
    readonly carries: boolean,
  ) {}

  /** Goes on from the part at `index`, which has answered `result`. */
  from(index: number, result: Result, frame: Frame): Result {
    const { parts } = this
    for (; index < parts.length - 1; result = parts[++index].run(frame)) {
      if (isSuspend(result)) return suspend(new RestOfStatements(this, index, frame))
      if (this.carries) machine.carry = result as Answer
    }
    return result
  }
}

class RestOfStatements extends Continuation {
  constructor(
    private readonly statements: Statements,
    private readonly index: number,
    private readonly frame: Frame,
  ) {
    super()
  }

  get size(): number {
    return 56
  }

  override listHeld(held: unknown[]): void {
    held.push(this.frame)
  }

  resume(answer: Answer): Result {
    return this.statements.from(this.index, answer, this.frame)
  }
}
