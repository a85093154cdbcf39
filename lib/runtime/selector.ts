// A selector holds all that one message means in one interpreter: its specializations (here "specs"), by type.
//
// A send looks for, in order:
//   1. a spec for the receiver's own type (its shape, the message itself, its box type), and then for its kind;
//   2. a key of that name, if the receiver is a record;
//   3. the general spec;
//   4. a fallback: a builtin that accepts the receiver.
// `resolve` does the steps whose result depends only on the receiver's type, so that a CallSite can cache it.

import { ChannelHandle } from '../values/handles.js'
import { Message } from '../values/message.js'
import { GabRecord } from '../values/record/record.js'
import { Shape } from '../values/record/shape.js'
import { BoxType, types, type Type, type TypeKey } from '../values/types.js'
import type { Value } from '../values/value.js'
import { Closure, Native } from './blocks.js'
import { builtinOf, specOf, type Builtin, type FallbackTest, type NumberOperation } from './builtin.js'
import { CallSite } from './call-site.js'
import type { Definitions } from './definitions.js'
import { INTRINSICS } from './intrinsics.js'

/** What a spec is defined for: a type, the prototype of a class that the host has exposed, or `undefined` for all. */
export type DefinedType = TypeKey | object | undefined

/** Receivers with the same cache key find the same spec. */
export type CacheKey = Message | Shape | Type<Value> | BoxType<unknown>

export class Selector {
  general: Value | undefined = undefined
  /** Goes up with each definition, which tells the call sites to forget what they know. */
  version = 0

  // An intrinsic (intrinsics.ts) may do a builtin's work only while the flag for its receiver holds.
  /** Nothing has been defined for the message at all. */
  isUntouched: boolean
  builtinForNumbers: boolean
  builtinForBlocks: boolean
  builtinForMessages: boolean
  builtinForRecords: boolean
  /** While `builtinForNumbers` does not hold, the builtin for numbers may have a quick way of its own. */
  betweenNumbers: NumberOperation | undefined = undefined
  /** No spec for records, or for a shape, hides a key of this name from a send with no arguments. */
  keysComeFirst = true

  /** The call site for the sends that builtins make. */
  readonly site: CallSite = new CallSite(this, undefined, false)
  readonly builtins: readonly Builtin[]
  private readonly fallbacks: { readonly accepts: FallbackTest; readonly spec: Value }[] = []
  private readonly hasIntrinsic: boolean
  private readonly specs = new Map<TypeKey | object, Value>()
  /** To find a record's shape takes time, so it is done only if a shape with a spec has the same `outlineOf`. */
  private shapeOutlines: Set<number> | undefined = undefined

  constructor(
    readonly message: Message,
    private readonly definitions?: Definitions,
  ) {
    this.builtins = definitions?.builtins.get(message) ?? []
    this.hasIntrinsic = INTRINSICS.has(message.name) && !this.builtins.some(({ isGuarded }) => isGuarded)
    this.isUntouched = this.hasIntrinsic
    this.builtinForNumbers =
      this.builtinForBlocks =
      this.builtinForMessages =
      this.builtinForRecords =
        this.hasIntrinsic
    for (const builtin of this.builtins) {
      const { types, fallbackFor } = builtin.priority
      for (const type of types) this.set(type, specOf(builtin))
      if (fallbackFor) this.fallbacks.push({ accepts: fallbackFor, spec: specOf(builtin) })
    }
    if (INTRINSICS.get(message.name)?.operator) this.reviewNumbers()
    // A guard on the key of a record is no reason to slow down the calls of blocks.
    this.builtinForBlocks ||= INTRINSICS.get(message.name)?.calls === true
  }

  define(type: DefinedType, spec: Value): void {
    // The host may call this with the JS stack nearly full, and then any line may throw. So all that rests on the old
    // definitions is given up before they change.
    this.version++
    this.isUntouched = this.builtinForNumbers = this.builtinForBlocks = false
    this.betweenNumbers = undefined
    if (type === types.record.name || type instanceof Shape) this.builtinForRecords = false
    if (type === undefined || type === types.message.name || type instanceof Message) this.builtinForMessages = false
    this.set(type, spec)
    this.reviewNumbers()
    this.builtinForBlocks = this.mayBeSkipped(this.resolve(types.block))
  }

  /** Works out what may be done between two numbers without a send. */
  reviewNumbers(): void {
    const spec = this.resolve(types.number)
    const own = this.isBuiltin(spec) ? this.definitions?.arithmetic.operators.get(this.message.name) : undefined
    this.builtinForNumbers = this.mayBeSkipped(spec) && own === undefined
    this.betweenNumbers = own ?? (this.hasIntrinsic ? undefined : builtinOf(spec)?.betweenNumbers)
  }

  cacheKeyFor(receiver: Value): CacheKey {
    if (typeof receiver !== 'object') return typeof receiver === 'number' ? types.number : types.string
    if (!(receiver instanceof GabRecord)) return receiver instanceof Message ? receiver : typeOfHandle(receiver)
    if (this.shapeOutlines === undefined) return types.record
    return receiver.layout?.shape ?? (this.shapeOutlines.has(outlineOf(receiver)) ? receiver.shape : types.record)
  }

  /** Step 1, and for a receiver that is no record and so has no keys, step 3. */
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

  /** Step 2. */
  ownKey(receiver: Value): Value | undefined {
    return receiver instanceof GabRecord ? receiver.get(this.message) : undefined
  }

  /** Steps 3 and 4. `isBare` says that the send has no arguments. */
  lastResort(receiver: Value, isBare: boolean): Value | undefined {
    if (this.general !== undefined) return this.general
    for (const { accepts, spec } of this.fallbacks)
      if (accepts(receiver, isBare, this.definitions as Definitions)) return spec
    return undefined
  }

  /** All four steps, for a send with no arguments. */
  lookUp(receiver: Value): Value | undefined {
    return this.site.find(receiver).spec ?? this.ownKey(receiver) ?? this.lastResort(receiver, true)
  }

  /** Whether an intrinsic may do the work of this message for `receiver`. It is slower than the flags, but exact. */
  isBuiltinFor(receiver: Value): boolean {
    const { spec } = this.site.find(receiver)
    if (spec !== undefined) return this.version === 0 ? this.hasIntrinsic : this.mayBeSkipped(spec)
    return this.ownKey(receiver) === undefined && this.mayBeSkipped(this.lastResort(receiver, false))
  }

  /** Whether `spec` is one of this message's builtins. */
  isBuiltin(spec: Value | undefined): boolean {
    return this.builtins.some((builtin) => specOf(builtin) === spec)
  }

  /** Each spec with its type, but for the fallbacks. */
  *entries(): Iterable<[type: DefinedType, spec: Value]> {
    if (this.general !== undefined) yield [undefined, this.general]
    yield* this.specs
  }

  /** The types for which it has a spec that is no builtin. */
  get definedTypes(): Set<DefinedType> {
    return new Set([...this.entries()].flatMap(([type, spec]) => (this.isBuiltin(spec) ? [] : [type])))
  }

  private mayBeSkipped(spec: Value | undefined): boolean {
    return this.hasIntrinsic && this.isBuiltin(spec)
  }

  private set(type: DefinedType, spec: Value): void {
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

/** As much of a shape as can be known without reading the keys: its size, and whether it is a list. */
function outlineOf(keyed: Shape | GabRecord): number {
  return keyed.isList ? -keyed.size : keyed.size
}
