// Where a block keeps each variable: in a slot of its frame, or among its closure's captures. A variable of an
// enclosing block becomes a capture when it is first read.

import type { Variable } from '../resolver/tree.js'
import { FIRST_LOCAL_SLOT } from '../runtime/blocks.js'
import { captured, constant, local, type Expression } from './expression.js'

export class FrameSlots {
  size = FIRST_LOCAL_SLOT
  /** How the enclosing frame reads each value that the closure captures. */
  readonly captures: Expression[] = []
  /** The operands and sends compiled so far. */
  nodes = 0
  private readonly slots = new Map<Variable, number>()
  private readonly captured = new Map<Variable, Expression>()

  constructor(private readonly outer: FrameSlots | undefined) {}

  /** Gives `variable` a slot: that of the one it replaces, or a new one. */
  declare(variable: Variable, slot = (variable.previous && this.slots.get(variable.previous)) ?? this.size++): number {
    this.slots.set(variable, slot)
    return slot
  }

  /** A slot for a value that has no name. */
  reserve(): number {
    return this.size++
  }

  slotOf(variable: Variable): number | undefined {
    return this.slots.get(variable)
  }

  read(variable: Variable): Expression {
    if (variable.value !== undefined) return constant(variable.value)
    const slot = this.slots.get(variable)
    if (slot !== undefined) return local(slot)
    if (!this.captured.has(variable))
      this.captured.set(variable, captured(this.captures.push((this.outer as FrameSlots).read(variable)) - 1))
    return this.captured.get(variable) as Expression
  }
}
