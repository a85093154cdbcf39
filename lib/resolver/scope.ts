// Lexical scopes, which track the variable that each name refers to at each point of a source.

import { NIL } from '../values/message.js'
import type { Value } from '../values/value.js'
import type { Variable } from './tree.js'

/** The names that are bound before a program starts: its globals and params. */
export interface Environment {
  get(name: string): Value | undefined
  keys(): Iterable<string>
  /** Whether the name is a param, whose value is given with each run. This takes precedence over `get`. */
  isParam?(name: string): boolean
}

export abstract class Scope {
  readonly own = new Map<string, Variable>()
  readonly readFromOutside = new Map<string, Variable>()

  resolve(name: string): Variable | undefined {
    const known = this.own.get(name) ?? (name === 'self' ? this.useSelf() : this.readFromOutside.get(name))
    if (known) return known
    const found = this.resolveOutside(name)
    if (found) this.readFromOutside.set(name, found)
    return found
  }

  isBound(name: string): boolean {
    return name === 'self' || this.own.has(name) || this.isBoundOutside(name)
  }

  /**
   * Whether this scope has read `name` from an outer scope, and so may not assign it. The assignment would look as if
   * it changed the outer variable, which is not possible.
   */
  abstract isFrozen(name: string): boolean

  *visibleNames(): Iterable<string> {
    yield* this.own.keys()
    yield* this.namesOutside()
  }

  protected abstract useSelf(): Variable
  protected abstract resolveOutside(name: string): Variable | undefined
  protected abstract isBoundOutside(name: string): boolean
  protected abstract namesOutside(): Iterable<string>
}

export class ProgramScope extends Scope {
  constructor(private readonly environment: Environment) {
    super()
  }

  isFrozen(): boolean {
    return false
  }

  protected useSelf(): Variable {
    return { name: 'self', origin: 'global', value: NIL }
  }

  protected resolveOutside(name: string): Variable | undefined {
    if (this.environment.isParam?.(name)) return { name, origin: 'param' }
    const value = this.environment.get(name)
    return value === undefined ? undefined : { name, origin: 'global', value }
  }

  protected isBoundOutside(name: string): boolean {
    return this.resolveOutside(name) !== undefined
  }

  protected namesOutside(): Iterable<string> {
    return this.environment.keys()
  }
}

export class BlockScope extends Scope {
  self: Variable | undefined

  constructor(
    private readonly outer: Scope,
    private readonly itself: Variable | undefined,
  ) {
    super()
  }

  isFrozen(name: string): boolean {
    return this.readFromOutside.has(name)
  }

  protected useSelf(): Variable {
    return (this.self ??= { name: 'self', origin: 'local' })
  }

  protected resolveOutside(name: string): Variable | undefined {
    return name === this.itself?.name ? this.itself : this.outer.resolve(name)
  }

  protected isBoundOutside(name: string): boolean {
    return name === this.itself?.name || this.outer.isBound(name)
  }

  protected namesOutside(): Iterable<string> {
    return this.outer.visibleNames()
  }
}
