// A compiled expression. Its `run` is a JavaScript closure that works it out, by calling the `run` of its parts. The
// other fields say what the compiler knows of it, which lets the closures around it do less.

import { CLOSURE_SLOT, type BlockPrototype, type Evaluate, type Frame } from '../runtime/blocks.js'
import type { CallSite } from '../runtime/call-site.js'
import { applyOperator, type NumberOperator } from '../runtime/intrinsics.js'
import type { Answer, Result } from '../runtime/machine.js'
import type { Pattern } from '../runtime/pattern.js'
import type { Selector } from '../runtime/selector.js'
import type { Layout } from '../values/record/layout.js'
import type { Value } from '../values/value.js'
import type { InlineBranch } from './branches.js'
import type { InlineCases } from './cases.js'
import type { InlineChoice } from './choices.js'
import type { CompiledSend } from './sends.js'
import type { Statements } from './statements.js'
import type { TupleEvaluator } from './tuple-evaluator.js'

/**
 * The forms of expression that `evaluate` works out by itself. The last two are number operators: `n - 1` and `a + b`.
 */
const OTHER = 0
export const LOCAL = 1
export const CONSTANT = 2
export const CAPTURED = 3
const LOCAL_WITH_CONSTANT = 4
const LOCAL_WITH_LOCAL = 5

/**
 * What an expression is made of, from which the optional compiler writes its code. `general` is the TupleEvaluator that
 * its closure falls back on, and that also holds its parts.
 */
export type IrNode =
  | { readonly kind: 'send'; readonly compiled: CompiledSend; readonly general: TupleEvaluator }
  | { readonly kind: 'branch'; readonly inline: InlineBranch; readonly general: TupleEvaluator }
  | { readonly kind: 'choice'; readonly inline: InlineChoice; readonly general: TupleEvaluator }
  | { readonly kind: 'cases'; readonly inline: InlineCases; readonly general: TupleEvaluator }
  | { readonly kind: 'settled'; readonly site: CallSite; readonly body: Expression }
  | { readonly kind: 'checked'; readonly pass: (answer: Answer) => Answer; readonly general: TupleEvaluator }
  | { readonly kind: 'tuple' | 'built'; readonly general: TupleEvaluator }
  | { readonly kind: 'record'; readonly layout: Layout; readonly general: TupleEvaluator }
  | { readonly kind: 'assignment'; readonly pattern: Pattern; readonly general: TupleEvaluator }
  | { readonly kind: 'statements'; readonly statements: Statements }
  | { readonly kind: 'block'; readonly proto: BlockPrototype; readonly captures: readonly Expression[] }
  | { readonly kind: 'carried' }

export class Expression {
  form = OTHER
  /** The local or capture that it reads, or its left operand. */
  slot = 0
  rightSlot = 0
  /** What it answers, or its right operand. */
  value: Value = 0
  operator: NumberOperator = '+'
  selector: Selector | undefined = undefined
  /** Set if it is a tuple of these. */
  items: readonly Expression[] | undefined = undefined

  constructor(
    readonly run: Evaluate,
    /** How many JS frames deep `run` may go, calls aside. */
    readonly height = 1,
    readonly ir?: IrNode,
  ) {}

  /** Set if it always answers this. */
  get constant(): Value | undefined {
    return this.form === CONSTANT ? this.value : undefined
  }
}

/**
 * The same as `expression.run(frame)`. Calling a closure costs more than all that most operands do,
 * so the simplest ones are worked out here, which the engine inlines into the closure that needs them.
 */
export function evaluate(expression: Expression, frame: Frame): Result {
  const { form } = expression
  if (form === OTHER) return expression.run(frame)
  if (form === LOCAL) return frame[expression.slot]
  if (form >= LOCAL_WITH_CONSTANT) {
    const a = frame[expression.slot]
    const b = form === LOCAL_WITH_CONSTANT ? expression.value : frame[expression.rightSlot]
    if (typeof a === 'number' && typeof b === 'number') {
      const selector = expression.selector as Selector
      if (selector.builtinForNumbers) return applyOperator(expression.operator, a, b)
      const answer = selector.betweenNumbers?.(a, b)
      if (answer !== undefined) return answer
    }
  }
  if (form === CAPTURED) return frame[CLOSURE_SLOT].captures[expression.slot]
  return form === CONSTANT ? expression.value : expression.run(frame)
}

export function constant(value: Value): Expression {
  return Object.assign(new Expression(() => value), { form: CONSTANT, value })
}

export function local(slot: number): Expression {
  return Object.assign(new Expression((frame) => frame[slot]), { form: LOCAL, slot })
}

export function captured(slot: number): Expression {
  return Object.assign(new Expression((frame) => frame[CLOSURE_SLOT].captures[slot]), { form: CAPTURED, slot })
}

/** Notes that `operation` is a number operator between `left` and `right`, if they are simple enough for `evaluate`. */
export function arithmetic(
  operation: Expression,
  selector: Selector,
  operator: NumberOperator,
  left: Expression,
  right: Expression,
): Expression {
  if (left.form !== LOCAL || (right.form !== LOCAL && right.form !== CONSTANT)) return operation
  const form = right.form === LOCAL ? LOCAL_WITH_LOCAL : LOCAL_WITH_CONSTANT
  return Object.assign(operation, {
    form,
    selector,
    operator,
    slot: left.slot,
    rightSlot: right.slot,
    value: right.value,
  })
}

/** An expression whose `run` calls those of `parts`. */
export function composite(run: Evaluate, parts: readonly Expression[], ir?: IrNode): Expression {
  return new Expression(run, 2 + parts.reduce((tallest, part) => Math.max(tallest, part.height), 0), ir)
}

/** Tuples flatten wherever they stand. */
export function flatten(expressions: readonly Expression[]): Expression[] {
  return expressions.flatMap((expression) => expression.items ?? expression)
}
