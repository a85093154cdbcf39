// Converting only what a program reads. That much is copied when the data is passed, into records that stand for the
// whole: if anything asks them for more, as a redefinition made during the run may, they convert the rest then.

import type { Demand } from '../../analysis/demand.js'
import { checkCount, forFree } from '../../base/meter.js'
import { internalized } from '../../text/ropes.js'
import { isIndexBelow, NO_ITEMS, type Items } from '../../values/backing.js'
import { isPlain } from '../../values/foreign.js'
import { Keys } from '../../values/keys.js'
import { bool, Message, NIL } from '../../values/message.js'
import { NO_PAIRS, type PairMap } from '../../values/ordered-map.js'
import { GabRecord, keyedRow, listOf } from '../../values/record.js'
import { brief } from '../../values/show.js'
import type { Value } from '../../values/value.js'
import { fromMethod, fromNamedJS, Reader } from './from-js.js'
import { boxThatHeld } from './opened-boxes.js'
import { previewOf } from './preview.js'

const FEW_FIELDS = 16

/** What the conversions of one call share. */
export class Conversion {
  reader: Reader | undefined = undefined
  lists: Map<unknown, [Plan, Value][]> | undefined = undefined
}

/** How to convert one value: a Demand, made ready. */
export class Plan {
  private readonly isWhole: boolean
  private readonly keys: readonly Value[]
  private readonly names: readonly string[]
  private readonly plans: readonly Plan[]
  private readonly items: Plan | undefined
  private readonly layout: Keys
  private readonly fitsObjects: boolean
  private readonly fitsArrays: boolean
  private hasMetLarge = false

  /** `path` is what an error calls the value. */
  constructor(
    private readonly demand: Demand,
    readonly path: string,
  ) {
    const keys = (this.keys = demand.isWhole ? [] : [...demand.keys.keys()])
    this.isWhole = demand.isWhole
    this.names = keys.map((key) => (key instanceof Message ? internalized(key.name) : brief(key)))
    this.plans = keys.map((key, index) => new Plan(demand.under(key), `${path}.${this.names[index]}`))
    this.items = demand.items && !this.isWhole ? new Plan(demand.items, `${path}[…]`) : undefined
    this.layout = new Keys(keys)
    this.fitsObjects = !demand.items && !demand.isSized && keys.every((key) => key instanceof Message)
    this.fitsArrays = keys.every((key) => typeof key === 'number') && (keys.length === 0 || !demand.items)
  }

  /** `owner` is the object that `data` is a field of. */
  convert(data: unknown, call: Conversion, owner?: object): Value {
    if (typeof data === 'number' || typeof data === 'string') return data
    if (typeof data === 'boolean') return bool(data)
    if (typeof data === 'function') return fromMethod(data, owner)
    if (!this.isWhole && typeof data === 'object' && data !== null && boxThatHeld(data) === undefined) {
      const excerpt = Array.isArray(data)
        ? this.fitsArrays && this.fromArray(data, call)
        : this.fitsObjects && isPlain(data) && this.fromObject(data, call)
      if (excerpt) return excerpt
    }
    return (call.reader ??= new Reader()).read(data, this.path)
  }

  /** Whether the data has been asked for `key`. A plain object has no string keys to ask for. */
  covers(key: Value): boolean {
    return this.demand.keys.has(key) || typeof key === 'string'
  }

  private fromObject(data: object, call: Conversion): Value | undefined {
    const { plans } = this
    const picked = this.fieldsOf(data as Record<string, unknown>) as (Value | undefined)[]
    let isComplete = true
    for (let index = 0; index < picked.length; index++) {
      const field: unknown = picked[index]
      if (field !== undefined) picked[index] = plans[index].convert(field, call, data)
      else if (plans[index].demand.hasOtherMeaning) return undefined
      else isComplete = false
    }
    return this.excerpt(data, picked, isComplete, undefined)
  }

  /** The own enumerable fields of those names: `undefined` if there is none, and `null` for one that holds it. */
  private fieldsOf(data: Record<string, unknown>): unknown[] {
    const { names } = this
    const fields = new Array<unknown>(names.length)
    if (this.hasMetLarge) {
      names.forEach(
        (name, index) => Object.prototype.propertyIsEnumerable.call(data, name) && (fields[index] = data[name] ?? null),
      )
      return fields
    }
    // Going through a few names is several times as fast as asking about one.
    let count = 0
    for (const name in data) {
      count++
      for (let index = 0; index < names.length; index++)
        if (names[index] === name && Object.prototype.hasOwnProperty.call(data, name))
          fields[index] = data[name] ?? null
    }
    if (count > FEW_FIELDS) this.hasMetLarge = true
    return fields
  }

  private fromArray(data: readonly unknown[], call: Conversion): Value {
    const { items, plans } = this
    if (items) {
      // Many rows may hold one long list.
      const shared = data.length > FEW_FIELDS ? (call.lists ??= new Map<unknown, [Plan, Value][]>()) : undefined
      const known = shared?.get(data)?.find(([plan]) => plan === this)
      if (known) return known[1]
      checkCount(data.length)
      const row = new Array<Value>(data.length)
      for (let index = 0; index < row.length; index++) row[index] = items.convert(data[index], call)
      const list = listOf(row)
      shared?.set(data, [...(shared.get(data) ?? []), [this, list]])
      return list
    }
    const picked = this.keys.map((key, index) =>
      isIndexBelow(key, data.length) ? plans[index].convert(data[key], call) : undefined,
    )
    return this.excerpt(data, picked, !picked.includes(undefined), data.length)
  }

  private excerpt(
    data: object,
    picked: (Value | undefined)[],
    isComplete: boolean,
    length: number | undefined,
  ): Excerpt {
    if (isComplete) return new Excerpt(this.layout, picked as Value[], data, length, this)
    const layout = new Keys(this.keys.filter((_, index) => picked[index] !== undefined))
    const excerpt = new Excerpt(
      layout,
      picked.filter((value) => value !== undefined),
      data,
      length,
      this,
    )
    // Reading a missing key fails, and the error must show the data as it is now.
    if (this.plans.some((plan, index) => picked[index] === undefined && plan.demand.isRequired)) excerpt.glance()
    return excerpt
  }
}

/** Its `layout` has only the keys that were copied, so it has no `row`, and whatever needs more asks the whole. */
class Excerpt extends GabRecord {
  private all: GabRecord | undefined
  private preview: GabRecord | undefined

  constructor(
    private readonly copied: Keys,
    private readonly picked: readonly Value[],
    private readonly data: object,
    /** Set for an array. */
    private readonly length: number | undefined,
    private readonly plan: Plan,
  ) {
    super(copied, undefined, NO_ITEMS, NO_PAIRS)
    this.all = this.preview = undefined
  }

  override get size(): number {
    return this.length ?? this.whole.size
  }

  override get isList(): boolean {
    return this.length !== undefined || (this.picked.length === 0 && this.whole.isList)
  }

  override get order(): Keys {
    return this.whole.order
  }

  override valueAt(position: number): Value {
    return this.picked[position]
  }

  override get(key: Value): Value | undefined {
    const position = this.copied.indexOf(key)
    if (position >= 0) return this.picked[position]
    return this.plan.covers(key) || this.isAbsent(key) ? undefined : this.whole.get(key)
  }

  override with(key: Value, value: Value): GabRecord {
    return this.whole.with(key, value)
  }

  override backing(): [Items, PairMap] {
    return this.whole.backing()
  }

  override keyList(): readonly Value[] {
    return this.whole.keyList()
  }

  override valueList(): readonly Value[] {
    return this.whole.valueList()
  }

  override [Symbol.iterator](): Iterator<[key: Value, value: Value]> {
    return this.whole[Symbol.iterator]()
  }

  override asRead(): GabRecord {
    if (this.all) return this.all
    if (this.length === undefined) return keyedRow(this.copied, this.picked)
    checkCount(this.length)
    return listOf(Array.from({ length: this.length }, (_, index) => this.picked[this.copied.indexOf(index)] ?? NIL))
  }

  override glance(): GabRecord {
    return (this.preview ??= previewOf(this.data))
  }

  /** Dispatch asks for the key of every message that may be a general one. */
  private isAbsent(key: Value): boolean {
    return key instanceof Message && (this.length !== undefined || !Object.hasOwn(this.data, key.name))
  }

  private get whole(): GabRecord {
    return (this.all ??= forFree(() =>
      this.picked.reduce<GabRecord>(
        (record, value, position) =>
          record.with(this.copied.list[position], value instanceof Excerpt ? value.whole : value),
        fromNamedJS(this.data, this.plan.path) as GabRecord,
      ),
    ))
  }
}
