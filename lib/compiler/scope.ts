// Resolves names to frame slots and captures. A body has no branches, so a name is bound from the
// moment the compiler passes its assignment, and nothing is looked up at run time.

import { CLOSURE_SLOT, FIRST_LOCAL_SLOT, SELF_SLOT } from '../runtime/blocks.js'
import { NIL } from '../values/message.js'
import type { Value } from '../values/value.js'
import { captured, constant, local, type Expression } from './expression.js'

/** The names that a program finds already bound. */
export interface Environment {
  get(name: string): Value | undefined
  keys(): Iterable<string>
}

/** What one call needs. */
export class Layout {
  size = FIRST_LOCAL_SLOT
  /** How the enclosing frame reads each value that the closure captures. */
  readonly captures: Expression[] = []
  /** The operands and sends compiled so far. */
  nodes = 0
}

export abstract class Scope {
  readonly slots = new Map<string, number>()
  private readonly readFromOutside = new Map<string, Expression>()

  constructor(readonly layout: Layout) {}

  resolve(name: string): Expression | undefined {
    const slot = this.slots.get(name)
    if (slot !== undefined) return local(slot)
    if (name === 'self') return this.self()
    const found = this.readFromOutside.get(name) ?? this.resolveOutside(name)
    if (found) this.readFromOutside.set(name, found)
    return found
  }

  isBound(name: string): boolean {
    return name === 'self' || this.slots.has(name) || this.isBoundOutside(name)
  }

  /** Assigning such a name would look like changing the outer one, which cannot be done. */
  isFrozen(name: string): boolean {
    return this.readFromOutside.has(name)
  }

  slotFor(name: string): number {
    const slot = this.slots.get(name) ?? this.newSlot()
    this.slots.set(name, slot)
    return slot
  }

  newSlot(): number {
    return this.layout.size++
  }

  *visibleNames(): Iterable<string> {
    yield* this.slots.keys()
    yield* this.namesOutside()
  }

  protected abstract self(): Expression
  protected abstract resolveOutside(name: string): Expression | undefined
  protected abstract isBoundOutside(name: string): boolean
  protected abstract namesOutside(): Iterable<string>
}

export class ProgramScope extends Scope {
  constructor(private readonly environment: Environment) {
    super(new Layout())
  }

  override isFrozen(): boolean {
    return false
  }

  protected self(): Expression {
    return constant(NIL)
  }

  protected resolveOutside(name: string): Expression | undefined {
    const value = this.environment.get(name)
    return value === undefined ? undefined : constant(value)
  }

  protected isBoundOutside(name: string): boolean {
    return this.environment.get(name) !== undefined
  }

  protected namesOutside(): Iterable<string> {
    return this.environment.keys()
  }
}

abstract class InnerScope extends Scope {
  constructor(
    protected readonly outer: Scope,
    layout: Layout,
  ) {
    super(layout)
  }

  protected isBoundOutside(name: string): boolean {
    return this.outer.isBound(name)
  }

  protected namesOutside(): Iterable<string> {
    return this.outer.visibleNames()
  }
}

export class BlockScope extends InnerScope {
  /** `ownName` is the name that the block is being assigned to, if it may recurse by it. */
  constructor(
    outer: Scope,
    private readonly ownName: string | undefined,
  ) {
    super(outer, new Layout())
  }

  protected self(): Expression {
    return local(SELF_SLOT)
  }

  protected resolveOutside(name: string): Expression | undefined {
    if (name === this.ownName) return local(CLOSURE_SLOT)
    const found = this.outer.resolve(name)
    if (found === undefined || found.constant !== undefined) return found
    return captured(this.layout.captures.push(found) - 1)
  }

  protected override isBoundOutside(name: string): boolean {
    return name === this.ownName || super.isBoundOutside(name)
  }
}

/** The block literal after `then` or `else`. It keeps its names in the enclosing frame: see branches.ts. */
export class BranchScope extends InnerScope {
  /** Set if the body reads `self`. */
  selfSlot: number | undefined

  constructor(outer: Scope) {
    super(outer, outer.layout)
  }

  protected self(): Expression {
    return local((this.selfSlot ??= this.newSlot()))
  }

  protected resolveOutside(name: string): Expression | undefined {
    return this.outer.resolve(name)
  }
}
