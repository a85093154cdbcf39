// One interpreter's definitions: a Selector for each message that is in use. They start as the builtins, which all
// interpreters share and none can change.

import type { Vocabulary } from '../hints/misses.js'
import type { Arithmetic } from '../values/arithmetic.js'
import { intern, type Message } from '../values/message.js'
import { isValue, type Value } from '../values/value.js'
import type { Realm } from './blocks.js'
import { specOf, type Builtin } from './builtin.js'
import { restingOn } from './intrinsics.js'
import { Selector, type DefinedType } from './selector.js'

export type BuiltinTable = ReadonlyMap<Message, readonly Builtin[]>

export function tableOf(builtins: readonly Builtin[]): BuiltinTable {
  const table = new Map<Message, Builtin[]>()
  // The checker words its warnings for a message's first builtin, which should not be a fallback.
  const isOnlyFallback = ({ priority }: Builtin): number => Number(priority.types.length === 0)
  for (const builtin of builtins) {
    for (const message of builtin.names.map(intern)) {
      if (!table.has(message)) message.builtinIndex = table.size
      table.set(
        message,
        [...(table.get(message) ?? []), builtin].sort((a, b) => isOnlyFallback(a) - isOnlyFallback(b)),
      )
    }
  }
  return table
}

export class Definitions implements Vocabulary {
  /** Goes up with each definition. */
  version = 0
  /** Lets an extension hear of each definition, just before it takes effect. */
  onDefine: ((selector: Selector, type: DefinedType, spec: Value) => void) | undefined = undefined
  /** For each class that the host has exposed with a key: what gives the key of an instance. */
  instanceKeys: Map<object, (instance: never) => unknown> | undefined = undefined
  /** Set once it is sealed: the types that each message had been defined for by then, or by the host since. */
  private sealed: Map<Message, Set<DefinedType>> | undefined = undefined
  private isLoadingModule = false
  /** By `Message.builtinIndex`, which is quicker than a Map. */
  private readonly ofBuiltins: (Selector | undefined)[]
  private readonly defined = new Map<Message, Selector>()
  /** A message that has only been sent, and never defined, can be collected together with its selector. */
  private readonly onlySent = new WeakMap<Message, Selector>()

  constructor(
    readonly builtins: BuiltinTable,
    readonly realm: Realm,
    public arithmetic: Arithmetic,
  ) {
    this.ofBuiltins = new Array<Selector | undefined>(builtins.size)
  }

  selector(message: Message): Selector {
    if (message.builtinIndex >= 0) return (this.ofBuiltins[message.builtinIndex] ??= new Selector(message, this))
    const known = this.onlySent.get(message) ?? this.defined.get(message)
    if (known) return known
    const selector = new Selector(message, this)
    this.onlySent.set(message, selector)
    return selector
  }

  define(message: Message, type: DefinedType, spec: Value): void {
    // Any script can have a module loaded, and must not change by that what the host has sealed.
    const sealedTypes = this.isLoadingModule ? this.sealed?.get(message) : undefined
    if (sealedTypes?.has(type) || sealedTypes?.has(undefined)) return
    if (!this.isLoadingModule) this.sealed?.set(message, (this.sealed.get(message) ?? new Set()).add(type))
    const selector = this.selector(message)
    for (const other of restingOn(message)) this.selector(other).isUntouched = false
    this.version++
    this.defined.set(message, selector)
    this.onDefine?.(selector, type, spec)
    selector.define(type, spec)
  }

  /** What has been defined, for the memory limit. */
  get held(): unknown[] {
    return Array.from(this.defined, ([message, selector]) => [message, ...selector.entries()]).map((parts) =>
      parts.map((part) => (Array.isArray(part) ? part.filter(isValue) : part)),
    )
  }

  /** From now on, no script may define anything. */
  seal(): void {
    this.sealed ??= new Map(Array.from(this.defined, ([message, selector]) => [message, selector.definedTypes]))
  }

  /** Whether a script's definition is to be refused now. */
  get isSealed(): boolean {
    return this.sealed !== undefined && !this.isLoadingModule
  }

  /** Runs `load`, the code of a module that the host has written, and lets it define what the seal leaves open. */
  loadingModule<Out>(load: () => Out): Out {
    const { isLoadingModule } = this
    this.isLoadingModule = true
    try {
      return load()
    } finally {
      this.isLoadingModule = isLoadingModule
    }
  }

  useArithmetic(arithmetic: Arithmetic): void {
    this.arithmetic = arithmetic
    for (const selector of this.ofBuiltins) selector?.reviewNumbers()
  }

  /** Defines what `builtins` describe, as an extension does that replaces some of the core's. */
  defineBuiltins(builtins: readonly Builtin[]): void {
    for (const builtin of builtins)
      for (const name of builtin.names)
        for (const type of builtin.priority.types) this.define(intern(name), type, specOf(builtin))
  }

  /** Every message that has a specialization. One that is a builtin and has been defined too comes twice. */
  *messages(): Iterable<Message> {
    yield* this.builtins.keys()
    yield* this.defined.keys()
  }

  answers(receiver: Value, message: Message): boolean {
    return this.selector(message).lookUp(receiver) !== undefined
  }
}
