// Records. One that was made whole (a literal, host data, what `map` answers) keeps its values in a plain row, and
// is read from there. Its first change fills Immutable.js's collections (backing.ts), and what changes make has only those.

import { OrderedMap } from 'immutable'
import { misuse } from '../../base/errors.js'
import { remembered } from '../../base/memo.js'
import { allocate, checkCount, SIZE, spend } from '../../base/meter.js'
import { atOnce, isPauseDue, type Work } from '../../base/work.js'
import {
  fill,
  filling,
  getFrom,
  isIndexBelow,
  NO_ITEMS,
  PAIR_STEPS,
  QUICK_TO_FILL,
  setItem,
  type Items,
} from '../backing.js'
import { hashOf, sameKey } from '../equality.js'
import { Layout } from './layout.js'
import { Message, NIL, plainMessage } from '../message.js'
import { eachPair, keyOwner, NO_PAIRS, pairsOf, setPair, valueAtPosition, type PairMap } from '../ordered-map.js'
import { removing } from './changes.js'
import { Shape } from './shape.js'
import { GabObject, isValue, type Value } from '../value.js'

/** A record no larger than this finds its keys for free. A larger one that has been changed is paid for by each run. */
const FEW_KEYS = 32

const paidOrders = (): { ofLists: Map<number, Layout>; ofMaps: WeakMap<object, Layout> } => ({
  ofLists: new Map(),
  ofMaps: new WeakMap(),
})

/**
 * A Gab record: keys and values in order, never changed. Make one by passing an array, object or `Map` to {@link fromJS}.
 * Keys are Gab values, so the key of `{ name: 'Ann' }` is `message('name')`.
 */
export class GabRecord extends GabObject implements Iterable<[key: Value, value: Value]> {
  /** @internal Its keys, if they are known. A row that is no list always has them. */
  layout: Layout | undefined
  /** @internal Its values in order, if it was made whole. */
  readonly row: readonly Value[] | undefined
  /** @internal */
  knownHash: number | undefined
  private items: Items | undefined
  /** Its first key is never `items.size`. */
  private pairs: PairMap | undefined
  private readonly count: number
  private readonly hasOnlyItems: boolean

  /** @internal Either `row` is given, with a `layout` unless it is a list, or both `items` and `pairs` are. */
  constructor(layout: Layout | undefined, row: readonly Value[] | undefined, items?: Items, pairs?: PairMap) {
    super()
    this.layout = layout
    this.row = row
    this.knownHash = undefined
    this.items = items
    this.pairs = pairs
    this.count = row === undefined ? (items as Items).size + (pairs as PairMap).size : row.length
    this.hasOnlyItems = row === undefined ? (pairs as PairMap).size === 0 : layout === undefined
  }

  /** Always `'record'`. */
  get kind(): 'record' {
    return 'record'
  }

  /** The number of pairs. */
  get size(): number {
    return this.count
  }

  /** Whether the keys are 0, 1, 2 … in order. */
  get isList(): boolean {
    return this.hasOnlyItems
  }

  /** @internal Whether it is `{}`, which differs from `[]` only in how it is converted. */
  get isEmptyObject(): boolean {
    return this === EMPTY_OBJECT
  }

  /** The keys in order, as a type for {@link Gab.def}. */
  get shape(): Shape {
    return Shape.for(this.fullLayout)
  }

  /** @internal Its keys, with their positions. */
  get fullLayout(): Layout {
    if (this.layout !== undefined) return this.layout
    if (this.count <= FEW_KEYS) return (this.layout = new Layout(this.keyList() as Value[]))
    const { ofLists, ofMaps } = remembered(paidOrders)
    const owner = this.hasOnlyItems ? undefined : keyOwner(this.pairs as PairMap)
    let order = owner ? ofMaps.get(owner) : ofLists.get(this.count)
    if (order?.list.length === this.count) return order
    allocate(SIZE.message + SIZE.item * this.count)
    order = new Layout(this.keys())
    if (owner) ofMaps.set(owner, order)
    else ofLists.set(this.count, order)
    return order
  }

  /** The value under `key`, if there is one. */
  get(key: Value): Value | undefined {
    const { row } = this
    if (row === undefined) return getFrom(this.items as Items, this.pairs as PairMap, key)
    if (this.hasOnlyItems) return isIndexBelow(key, row.length) ? row[key] : undefined
    const position = (this.layout as Layout).indexOf(key)
    return position < 0 ? undefined : row[position]
  }

  /** @internal The value of the key at `position` in its `layout`. */
  valueAt(position: number): Value {
    if (this.row !== undefined) return this.row[position]
    const direct = this.items === NO_ITEMS ? valueAtPosition(this.pairs as PairMap, position) : undefined
    return direct ?? (this.get((this.layout as Layout).list[position]) as Value)
  }

  /** Whether there is a value under `key`. */
  has(key: Value): boolean {
    return this.get(key) !== undefined
  }

  /** A new record with `value` under `key`. A new key goes last; a known one keeps its place. */
  put(key: Value, value: Value): GabRecord {
    if (isValue(key) && isValue(value)) return this.with(key, value)
    throw misuse('put takes Gab values; fromJS makes one from plain JavaScript')
  }

  /** @internal `put`, for what is known to be Gab values. */
  with(key: Value, value: Value): GabRecord {
    allocate(SIZE.update)
    if (this.items === undefined) this.backing()
    const items = this.items as Items
    const pairs = this.pairs as PairMap
    const layout = this.count <= FEW_KEYS ? this.layout : undefined
    if (isIndexBelow(key, items.size)) return new GabRecord(layout, undefined, setItem(items, key, value), pairs)
    checkCount(this.count + 1)
    if (this.hasOnlyItems && key === this.count) return backed(items.push(value), NO_PAIRS)
    const changed = setPair(
      pairs,
      key,
      value,
      layout !== undefined && items.size === 0 && key instanceof Message ? layout.indexOf(key) : -1,
    )
    return new GabRecord(changed.size === pairs.size ? layout : undefined, undefined, items, changed)
  }

  /** A new record without `key`. The other keys keep their order. */
  without(key: Value): GabRecord {
    return atOnce(removing(this, key))
  }

  /** @internal */
  backing(): [Items, PairMap] {
    if (this.items === undefined) this.backWith(fill(this.hasOnlyItems ? undefined : this.layout, this.row as Value[]))
    return [this.items as Items, this.pairs as PairMap]
  }

  /** @internal Whether a change would first take long to fill its collections. */
  get isSlowToChange(): boolean {
    return this.count > QUICK_TO_FILL && this.items === undefined
  }

  /** @internal */
  *preparingToChange(): Work<void> {
    if (this.isSlowToChange)
      this.backWith(yield* filling(this.hasOnlyItems ? undefined : this.layout, this.row as Value[]))
  }

  /** @internal What an error may look at. Looking never fails. */
  preview(): GabRecord {
    return this
  }

  /** The keys, in order. */
  keys(): Value[] {
    spend(this.size)
    return this.keyList().slice()
  }

  /** The values, in order. */
  values(): Value[] {
    spend(this.size)
    return this.valueList().slice()
  }

  /** @internal As `keys`, but the caller pays, and must not change it. */
  keyList(): readonly Value[] {
    if (this.layout !== undefined) return this.layout.list
    const keys: Value[] = []
    const leading = this.hasOnlyItems ? this.count : (this.items as Items).size
    while (keys.length < leading) keys.push(keys.length)
    if (!this.hasOnlyItems) eachPair(this.pairs as PairMap, (key) => keys.push(key))
    return keys
  }

  /** @internal As `values`, but the caller pays, and must not change it. */
  valueList(): readonly Value[] {
    if (this.row !== undefined) return this.row
    const values: Value[] = []
    if (this.items !== NO_ITEMS) this.items?.forEach((value) => void values.push(value))
    eachPair(this.pairs as PairMap, (_key, value) => values.push(value))
    return values
  }

  /** @internal Keys and values in turn. The caller pays. */
  keysAndValues(): Value[] {
    const values = this.valueList()
    const entries: Value[] = []
    this.keyList().forEach((key, index) => entries.push(key, values[index]))
    return entries
  }

  /** @internal All that it is made of. A list's keys follow from its length, so they are left out. */
  contents(): readonly Value[] {
    return this.isList ? this.valueList() : this.keysAndValues()
  }

  /** The pairs, in order. */
  *[Symbol.iterator](): Iterator<[key: Value, value: Value]> {
    const { row, layout } = this
    if (row === undefined) {
      yield* (this.items as Items).entries()
      yield* pairsOf(this.pairs as PairMap)
    } else for (let index = 0; index < row.length; index++) yield [layout ? layout.list[index] : index, row[index]]
  }

  /** The same pairs as an Immutable.js `OrderedMap`. */
  toOrderedMap(): OrderedMap<Value, Value> {
    return OrderedMap(this as Iterable<[Value, Value]>)
  }

  /** Its data, for `JSON.stringify`: an array for a list, and otherwise an object whose names are the keys' text. */
  override toJSON(): unknown {
    const values = this.values().map((value) => (value instanceof Message ? plainMessage(value) : value))
    if (this.isList) return this.isEmptyObject ? {} : values
    const names = this.keys().map((key) => (key instanceof Message ? key.name : String(key)))
    if (new Set(names).size < names.length) throw misuse('JSON cannot hold a record with two keys of the same name')
    return Object.fromEntries(names.map((name, index) => [name, values[index]]))
  }

  /** @internal For Immutable.js, when this is a key. */
  override equals(other: unknown): boolean {
    return other instanceof GabRecord && sameKey(this, other)
  }

  /** @internal */
  hashCode(): number {
    return hashOf(this)
  }

  private backWith([items, pairs]: [Items, PairMap]): void {
    this.items = items
    this.pairs = pairs
  }
}

/** @internal */
export const EMPTY = new GabRecord(undefined, [])

/** @internal `{}`. It is equal to `[]`, and differs only in how it is converted. */
export const EMPTY_OBJECT = new GabRecord(undefined, [])

/** @internal */
export function backed(items: Items, pairs: PairMap): GabRecord {
  return new GabRecord(undefined, undefined, items, pairs)
}

/** @internal A list that keeps `values`. */
export function listOf(values: readonly Value[]): GabRecord {
  checkCount(values.length)
  allocate(SIZE.record + SIZE.item * values.length)
  spend(values.length)
  return new GabRecord(undefined, values)
}

/** @internal A record that keeps `row`, for keys that are not those of a list. */
export function keyedRow(order: Layout, row: readonly Value[]): GabRecord {
  allocate(SIZE.record + (SIZE.pair / 2) * row.length)
  spend(row.length)
  return row.length === 0 ? EMPTY_OBJECT : new GabRecord(order, row)
}

/** @internal Builds a record whole. A repeated key keeps its first place. */
export class RecordBuilder {
  readonly layout = new Layout()
  readonly row: Value[] = []

  /** The position of `key`. If it is new, the caller is to put a value there. */
  place(key: Value): number {
    spend(PAIR_STEPS)
    const position = this.layout.add(key)
    if (position === this.row.length) allocate(SIZE.pair)
    return position
  }

  set(key: Value, value: Value): void {
    this.row[this.place(key)] = value
  }

  finish(): GabRecord {
    allocate(SIZE.record)
    if (this.row.length === 0) return EMPTY_OBJECT
    return new GabRecord(this.layout.areIndexes ? undefined : this.layout, this.row)
  }
}

/** @internal A record of keys and values in turn. A last key with no value gets `nil:`. */
export function recordOf(entries: readonly Value[]): GabRecord {
  const builder = new RecordBuilder()
  for (let index = 0; index < entries.length; index += 2) builder.set(entries[index], entries[index + 1] ?? NIL)
  return builder.finish()
}

/** @internal */
export function* buildingRecord(entries: readonly Value[]): Work<GabRecord> {
  const builder = new RecordBuilder()
  for (let index = 0; index < entries.length; index += 2) {
    builder.set(entries[index], entries[index + 1] ?? NIL)
    if (isPauseDue()) yield
  }
  return builder.finish()
}
