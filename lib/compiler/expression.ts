// A compiled expression: its closure, and what the compiler knows about it, which lets the closures around it be simpler.

import { CLOSURE_SLOT, type Node } from '../runtime/blocks.js'
import type { Value } from '../values/value.js'

export interface Expression {
  readonly run: Node
  /** How many JS frames deep `run` may go, calls aside. */
  readonly height: number
  readonly constant?: Value
  /** Set if it only reads this slot of the frame. */
  readonly slot?: number
  /** Set if it is a tuple of these. */
  readonly items?: readonly Expression[]
}

export function constant(value: Value): Expression {
  return { run: () => value, height: 1, constant: value }
}

export function local(slot: number): Expression {
  return { run: (frame) => frame[slot], height: 1, slot }
}

export function captured(index: number): Expression {
  return { run: (frame) => frame[CLOSURE_SLOT].captures[index], height: 1 }
}

/** An expression that `run` makes out of `parts`. */
export function composite(run: Node, parts: readonly Expression[]): Expression {
  return { run, height: 2 + parts.reduce((tallest, part) => Math.max(tallest, part.height), 0) }
}

/** Tuples flatten wherever they stand. */
export function flatten(expressions: readonly Expression[]): Expression[] {
  return expressions.flatMap((expression) => expression.items ?? expression)
}
