// The general way to evaluate several parts: one by one into a tuple, surviving a suspension at any
// of them. Every specialized closure handles only single values itself, and hands over to a
// Gatherer, with what it has so far, the moment a part answers a sentinel.

import { SIZE } from '../base/meter.js'
import type { Frame, Node } from '../runtime/blocks.js'
import { append, machine, MANY, type Answer, type Result } from '../runtime/machine.js'
import { Pending, suspend } from '../runtime/pending.js'
import type { Value } from '../values/value.js'
import type { Expression } from './expression.js'

export class Gatherer {
  private readonly parts: readonly Node[]

  constructor(
    parts: readonly Expression[],
    private readonly finish: (values: Value[], frame: Frame) => Result,
  ) {
    this.parts = parts.map((part) => part.run)
  }

  readonly run: Node = (frame) =>
    this.parts.length === 0 ? this.finish([], frame) : this.from(0, this.parts[0](frame), frame, [])

  /** Goes on from the part at `index`, which has answered `result`. `values` came from the parts before it. */
  from(index: number, result: Result, frame: Frame, values: Value[]): Result {
    const { parts } = this
    for (;;) {
      if (typeof result !== 'symbol') values.push(result)
      else if (result === MANY) append(values, machine.values)
      else return suspend(new Gathering(this, index, frame, trimmed(values)))
      if (++index === parts.length) return this.finish(values, frame)
      result = parts[index](frame)
    }
  }
}

/** A short array that was pushed to has room for many more values, which adds up over a million frames. */
function trimmed(values: Value[]): Value[] {
  return values.length > 0 && values.length < 16 ? values.slice() : values
}

class Gathering extends Pending {
  constructor(
    private readonly gatherer: Gatherer,
    private readonly index: number,
    private readonly frame: Frame,
    private readonly values: Value[],
  ) {
    super()
  }

  get size(): number {
    return 120 + SIZE.slot * this.values.length
  }

  resume(answer: Answer): Result {
    return this.gatherer.from(this.index, answer, this.frame, this.values)
  }
}
