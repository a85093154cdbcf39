// Which specialization answers a send. Each interpreter has one Selector for each message in use,
// and each send in the source has a Site that remembers what its Selector said last.

import type { Vocabulary } from '../hints/misses.js'
import type { TracedSend } from '../base/errors.js'
import type { Span } from '../base/source.js'
import { ChannelHandle } from '../values/handles.js'
import { intern, Message } from '../values/message.js'
import { GabRecord } from '../values/record/record.js'
import { Shape } from '../values/record/shape.js'
import { BoxType, types, type Type, type TypeKey } from '../values/types.js'
import type { Value } from '../values/value.js'
import { Closure, Native, type Realm } from './blocks.js'
import { WITH_SHORT_CUT } from './short-cuts.js'

/** A specialization for one type, or a general one if there is no type. */
export interface Specialization {
  readonly type: TypeKey | undefined
  readonly spec: Value
  /**
   * Set for an addition: a builtin that came after programs could define its name themselves. It answers only where
   * no definition and no key does, and only if this agrees. `isBare` says that the send has no arguments.
   */
  readonly accepts?: (receiver: Value, isBare: boolean, definitions: Definitions) => boolean
  /** Set if it does more than its message's short cuts do. */
  readonly isGuarded?: boolean
}

/** The builtin specializations, by message. Every interpreter starts from them, and none can change them. */
export type Builtins = ReadonlyMap<Message, readonly Specialization[]>

export function tableOf(specializations: readonly (Specialization & { name: string })[]): Builtins {
  const table = new Map<Message, Specialization[]>()
  for (const each of specializations) {
    const message = intern(each.name)
    if (!table.has(message)) message.builtinIndex = table.size
    table.set(message, [...(table.get(message) ?? []), each])
  }
  return table
}

/** Receivers with the same key find the same specialization. */
type CacheKey = Message | Shape | Type<Value> | BoxType<unknown>

export class Selector {
  general: Value | undefined = undefined
  /** Goes up with each definition, which tells the sites to forget what they know. */
  version = 0
  /** Short cuts hold only while these do: no definition has changed what these receivers find. */
  isUntouched: boolean
  builtinForNumbers: boolean
  builtinForBlocks: boolean
  builtinForMessages: boolean
  builtinForRecords: boolean
  /** No specialization for records, or for a shape, hides a key of this name. */
  keysComeFirst = true
  /** Whether any receiver has found a specialization of it. */
  hasAnswered = false
  /** What has been defined, by type, each with the version of all definitions that it led to. */
  made: Map<TypeKey | object | undefined, { spec: Value; version: number }> | undefined = undefined
  /** The site for the sends that builtins make. */
  readonly site: CallSite = new CallSite(this, undefined, false)

  private readonly hasShortCut: boolean
  readonly builtinSpecs: readonly Value[]
  private readonly additions: readonly Specialization[]
  private readonly specs = new Map<TypeKey | object, Value>()
  /** Only records that match one of these can have a specialization of their own. The rest need no shape. */
  private shapeOutlines: Set<number> | undefined = undefined

  constructor(
    readonly message: Message,
    builtins: readonly Specialization[] = [],
    private readonly definitions?: Definitions,
  ) {
    this.hasShortCut = WITH_SHORT_CUT.has(message.name) && !builtins.some(({ isGuarded }) => isGuarded)
    this.isUntouched = this.hasShortCut
    this.builtinForNumbers = this.builtinForBlocks = this.builtinForMessages = this.builtinForRecords = this.hasShortCut
    this.additions = builtins.filter(({ accepts }) => accepts)
    this.builtinSpecs = [...builtins.filter(({ accepts }) => !accepts), ...this.additions].map(({ spec }) => spec)
    for (const { type, spec, accepts } of builtins) if (!accepts) this.set(type, spec)
  }

  define(type: TypeKey | object | undefined, spec: Value): void {
    // Any call can overflow the JS stack. So all that rests on the old definitions is given up before they change.
    this.version++
    this.isUntouched = this.builtinForNumbers = this.builtinForBlocks = false
    if (type === types.record.name || type instanceof Shape) this.builtinForRecords = false
    if (type === undefined || type === types.message.name || type instanceof Message) this.builtinForMessages = false
    this.set(type, spec)
    this.builtinForNumbers = this.isBuiltin(this.resolve(types.number))
    this.builtinForBlocks = this.isBuiltin(this.resolve(types.block))
  }

  /** Whether anything is defined for it, builtins included. */
  get isKnown(): boolean {
    return this.version > 0 || this.builtinSpecs.length > 0
  }

  /** Each specialization with its type. Of two for one type, the later stands. */
  *entries(): Iterable<[type: TypeKey | object | undefined, spec: Value]> {
    for (const { type, spec } of this.additions) yield [type, spec]
    if (this.general !== undefined) yield [undefined, this.general]
    yield* this.specs
  }

  /** Whether `receiver` finds a builtin specialization. */
  isBuiltinFor(receiver: Value): boolean {
    const spec = this.site.find(receiver).spec
    if (spec !== undefined) return this.version === 0 ? this.hasShortCut : this.isBuiltin(spec)
    return this.ownKey(receiver) === undefined && this.isBuiltin(this.lastResort(receiver, false))
  }

  /** What would answer `receiver`: a specialization, or the value under the key. */
  lookUp(receiver: Value): Value | undefined {
    return this.site.find(receiver).spec ?? this.ownKey(receiver) ?? this.lastResort(receiver, true)
  }

  /** What answers a receiver that has no specialization of its own and no such key. */
  lastResort(receiver: Value, isBare: boolean): Value | undefined {
    if (this.general !== undefined) return ((this.hasAnswered = true), this.general)
    for (const { spec, accepts } of this.additions)
      if (accepts?.(receiver, isBare, this.definitions as Definitions)) return spec
    return undefined
  }

  ownKey(receiver: Value): Value | undefined {
    return receiver instanceof GabRecord ? receiver.get(this.message) : undefined
  }

  keyFor(receiver: Value): CacheKey {
    if (typeof receiver !== 'object') return typeof receiver === 'number' ? types.number : types.string
    if (!(receiver instanceof GabRecord)) return receiver instanceof Message ? receiver : typeOfHandle(receiver)
    if (this.shapeOutlines === undefined) return types.record
    return receiver.layout?.shape ?? (this.shapeOutlines.has(outlineOf(receiver)) ? receiver.shape : types.record)
  }

  /** For records this stops short of the general specialization, because their keys come first. */
  resolve(key: CacheKey): Value | undefined {
    const { specs } = this
    if (key instanceof Message) return specs.get(key) ?? specs.get(types.message.name) ?? this.general
    if (key instanceof Shape) return specs.get(key) ?? specs.get(types.record.name)
    if (key instanceof BoxType) {
      const type = key.lineage.find((each) => specs.has(each)) ?? types.box.name
      return specs.get(type) ?? this.general
    }
    return specs.get(key.name) ?? (key === types.record ? undefined : this.general)
  }

  private isBuiltin(spec: Value | undefined): boolean {
    return this.hasShortCut && this.builtinSpecs.includes(spec as Value)
  }

  private set(type: TypeKey | object | undefined, spec: Value): void {
    if (type instanceof Shape || type === types.record.name)
      this.keysComeFirst &&= spec instanceof Native && spec.yieldsToKey
    if (type instanceof Shape) (this.shapeOutlines ??= new Set()).add(outlineOf(type))
    if (type === undefined) this.general = spec
    else this.specs.set(type, spec)
  }
}

function typeOfHandle(receiver: Exclude<Value, number | string | Message | GabRecord>): CacheKey {
  if (receiver instanceof Closure) return types.block
  if (receiver instanceof ChannelHandle) return types.channel
  return receiver.kind === 'box' ? receiver.type : types[receiver.kind]
}

/** As much of a shape as can be known without reading the keys. */
function outlineOf(keyed: Shape | GabRecord): number {
  return keyed.isList ? -keyed.size : keyed.size
}

/** A site that sees more kinds of receiver than this asks its selector about the rest each time. */
const CACHED_PER_SITE = 6

/** What a site has learnt about one kind of receiver. */
export interface CacheEntry {
  readonly key: CacheKey
  readonly spec: Value | undefined
  /** `spec` again, if it is one of these. It saves each send asking what class it has. */
  readonly closure: Closure | undefined
  readonly native: Native | undefined
  readonly next: CacheEntry | undefined
}

/** How a send comes by its arguments: they are written after it, left over from a tuple, or given to a `to\block`. */
export type Giving = typeof WRITTEN | typeof LEFT_OVER | typeof BY_BLOCK
export const WRITTEN = 0
export const LEFT_OVER = 1
export const BY_BLOCK = 2

export class CallSite {
  private version = 0
  private cache: CacheEntry | undefined = undefined
  private cacheSize = 0

  constructor(
    readonly selector: Selector,
    /** Where it is in the source. A send made by a builtin is nowhere, and traces leave it out. */
    readonly span: Span | undefined,
    readonly isTail: boolean,
    private readonly giving: Giving = WRITTEN,
  ) {}

  /** What answers here in place of `spec`. */
  fitting(spec: Value | undefined): Value | undefined {
    return spec instanceof Native && spec.earlier && this.giving >= spec.earlier.from ? spec.earlier.native : spec
  }

  /** The specialization for `receiver`, as far as `Selector.resolve` looks. */
  find(receiver: Value): CacheEntry {
    const key = this.selector.keyFor(receiver)
    if (this.version === this.selector.version) {
      for (let entry = this.cache; entry !== undefined; entry = entry.next) if (entry.key === key) return entry
    }
    return this.remember(key)
  }

  /** What it has found since the last definition, latest first. */
  *entries(): Generator<CacheEntry> {
    if (this.version === this.selector.version) for (let entry = this.cache; entry; entry = entry.next) yield entry
  }

  traceInto(sends: TracedSend[]): void {
    if (this.span) sends.push({ span: this.span, name: this.selector.message.name })
  }

  private remember(key: CacheKey): CacheEntry {
    const spec = this.fitting(this.selector.resolve(key))
    this.selector.hasAnswered ||= spec !== undefined
    if (this.version !== this.selector.version) {
      this.cache = undefined
      this.cacheSize = 0
      this.version = this.selector.version
    }
    const closure = spec instanceof Closure ? spec : undefined
    const target = { key, spec, closure, native: spec instanceof Native ? spec : undefined, next: this.cache }
    if (this.cacheSize < CACHED_PER_SITE) {
      this.cache = target
      this.cacheSize++
    }
    return target
  }
}

/** One interpreter's specializations. */
export class Definitions implements Vocabulary {
  /** Goes up with each definition. */
  version = 0
  /** The version of the last definition that may have changed what some send has already answered. */
  lastUpset = 0
  private readonly defined = new Map<Message, Selector>()
  /** A message that has only been sent, never defined, can be collected together with its selector. */
  private readonly onlySent = new WeakMap<Message, Selector>()

  private readonly ofBuiltins: (Selector | undefined)[]

  constructor(
    readonly builtins: Builtins,
    readonly realm: Realm,
  ) {
    this.ofBuiltins = new Array<Selector | undefined>(builtins.size)
  }

  selector(message: Message): Selector {
    if (message.builtinIndex >= 0) return (this.ofBuiltins[message.builtinIndex] ??= this.newSelector(message))
    const known = this.onlySent.get(message) ?? this.defined.get(message)
    if (known) return known
    const selector = this.newSelector(message)
    this.onlySent.set(message, selector)
    return selector
  }

  /** `type` may also be the prototype of a host's class. */
  define(message: Message, type: TypeKey | object | undefined, spec: Value): void {
    this.version++
    const selector =
      message.builtinIndex >= 0
        ? this.selector(message)
        : (this.defined.get(message) ?? this.onlySent.get(message) ?? this.newSelector(message))
    const hidesKey = type === types.record.name || (type instanceof Shape && type.keyList.includes(message))
    if (hidesKey || selector.hasAnswered || selector.builtinSpecs.length > 0) this.lastUpset = this.version
    this.defined.set(message, selector)
    selector.define(type, spec)
    ;(selector.made ??= new Map()).set(type, { spec, version: this.version })
  }

  /** The definitions that were made after `version` and still stand. */
  *since(version: number): Iterable<[message: Message, type: TypeKey | object | undefined, spec: Value]> {
    for (const [message, selector] of this.defined)
      for (const [type, made] of selector.made ?? []) if (made.version > version) yield [message, type, made.spec]
  }

  /** Every message that has a specialization. */
  *messages(): Iterable<Message> {
    yield* this.builtins.keys()
    yield* this.defined.keys()
  }

  answers(receiver: Value, message: Message): boolean {
    return this.selector(message).lookUp(receiver) !== undefined
  }

  private newSelector(message: Message): Selector {
    return new Selector(message, this.builtins.get(message), this)
  }
}
