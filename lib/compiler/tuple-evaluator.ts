// The general way to work out several parts, such as a send's receiver and arguments: one by one into a tuple, which is
// then given to `finish`. Any part may answer several values, or suspend.
//
// The closures in this folder handle only the usual case themselves, in which each part answers one value. When a part
// answers a sentinel, they hand over to their TupleEvaluator, with the values that they have so far.

import { SIZE } from '../base/meter.js'
import type { Frame, Evaluate } from '../runtime/blocks.js'
import { append, machine, MANY, SHORT_TUPLE, type Answer, type Result } from '../runtime/machine.js'
import { Continuation, suspend } from '../runtime/continuation.js'
import type { Value } from '../values/value.js'
import { evaluate, type Expression } from './expression.js'

const GENERAL_WEIGHT = 4

export class TupleEvaluator {
  constructor(
    readonly parts: readonly Expression[],
    readonly finish: (values: readonly Value[], frame: Frame) => Result,
  ) {}

  readonly run: Evaluate = (frame) => {
    const { parts } = this
    takeStack()
    // Most parts answer one value, and then the tuple's length is known.
    const values = new Array<Value>(parts.length)
    for (let index = 0; index < parts.length; index++) {
      const result = evaluate(parts[index], frame)
      if (typeof result === 'symbol') return this.from(index, result, frame, index === 0 ? [] : values.slice(0, index))
      values[index] = result
    }
    return this.finish(values, frame)
  }

  /** Goes on from its only part, with no copy of a short tuple. */
  only(result: Result, frame: Frame): Result {
    takeStack()
    if (typeof result !== 'symbol') return this.finish([result], frame)
    if (result === MANY && machine.values.length <= SHORT_TUPLE) return this.finish(machine.values, frame)
    return this.from(0, result, frame, [])
  }

  /** Goes on from the part at `index`, which has answered `result`. `values` came from the parts before it. */
  from(index: number, result: Result, frame: Frame, values: Value[]): Result {
    const { parts } = this
    takeStack()
    for (;;) {
      if (typeof result !== 'symbol') values.push(result)
      else if (result === MANY) append(values, machine.values)
      else return suspend(new RestOfTuple(this, index, frame, trimmed(values)))
      if (++index === parts.length) return this.finish(values, frame)
      result = evaluate(parts[index], frame)
    }
  }
}

/**
 * The general way takes more JS frames than a block's weight allows for. That matters once the fiber may use most of the
 * stack: see scheduler/stack-room.ts. The room comes back when the call ends.
 */
function takeStack(): void {
  if (machine.extraStack > 0) machine.stack -= GENERAL_WEIGHT
}

/** A short array that was pushed to has room for many more values, which adds up over a million frames. */
function trimmed(values: Value[]): Value[] {
  return values.length > 0 && values.length < 16 ? values.slice() : values
}

/** What is left to do when the part at `index` has suspended. */
class RestOfTuple extends Continuation {
  constructor(
    private readonly evaluator: TupleEvaluator,
    private readonly index: number,
    private readonly frame: Frame,
    private readonly values: Value[],
  ) {
    super()
  }

  get size(): number {
    return 120 + SIZE.slot * this.values.length
  }

  override listHeld(held: unknown[]): void {
    held.push(this.frame, this.values)
  }

  resume(answer: Answer): Result {
    return this.evaluator.from(this.index, answer, this.frame, this.values)
  }
}
