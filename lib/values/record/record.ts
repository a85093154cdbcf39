// Records, Gab's one data structure.
//
// Most records are made whole and then only read: literals, host data, what `map` answers. Such a record keeps its
// values in a plain array, its "row", beside a Layout that says where each key is. The first change copies the row into
// a storage (storage.ts), which shares its structure with the records that later changes make.

import { OrderedMap } from 'immutable'
import { misuse } from '../../base/errors.js'
import { allocate, checkCount, SIZE, spend } from '../../base/meter.js'
import { atOnce, isPauseDue, type Work } from '../../base/work.js'
import { hashOf, sameKey } from '../equality.js'
import { Message, NIL, plainMessage } from '../message.js'
import { GabObject, isValue, type Value } from '../value.js'
import { ImmutableStorage } from './immutable-storage.js'
import { Layout, listLayout } from './layout.js'
import { Shape } from './shape.js'
import { isIndexBelow, PAIR_STEPS, SHORT_RECORD, type RecordStorage } from './storage.js'

/** @internal To copy a row of up to this many values into a storage takes a millisecond or two, so it needs no pause. */
export const QUICK_TO_STORE = 4096

/**
 * A Gab record: keys and values in order, never changed. Make one by passing an array, object or `Map` to {@link fromJS}.
 * Keys are Gab values, so the key of `{ name: 'Ann' }` is `message('name')`.
 */
export class GabRecord extends GabObject implements Iterable<[key: Value, value: Value]> {
  /** @internal With `fields`, it lets a send find a key by its position. A list's row has none. */
  readonly layout: Layout | undefined
  /** @internal The values of the keys in `layout`: the row, or those of a lazy record that have been copied. */
  readonly fields: readonly Value[] | undefined
  /** @internal All its values, in order. If it has no row, it has a storage. */
  readonly row: readonly Value[] | undefined
  /** @internal */
  storage: RecordStorage | undefined
  /** @internal */
  knownHash: number | undefined

  /** @internal */
  constructor(layout: Layout | undefined, row: readonly Value[] | undefined, storage?: RecordStorage, fields = row) {
    super()
    this.layout = layout
    this.fields = fields
    this.row = row
    this.storage = storage
    this.knownHash = undefined
  }

  /** Always `'record'`. */
  get kind(): 'record' {
    return 'record'
  }

  /** The number of pairs. */
  get size(): number {
    return this.row === undefined ? this.stored.size : this.row.length
  }

  /** Whether the keys are 0, 1, 2 … in order. */
  get isList(): boolean {
    return this.row === undefined ? this.stored.isList : this.layout === undefined
  }

  /** @internal Whether it is `{}`, which differs from `[]` only in how it is converted. */
  get isEmptyObject(): boolean {
    return this.isList && this.size === 0 && (this.storage?.whole ?? this) === EMPTY_OBJECT
  }

  /** The keys in order, as a type for {@link Gab.def}. */
  get shape(): Shape {
    return Shape.for(this.fullLayout)
  }

  /** @internal All its keys, with their positions. */
  get fullLayout(): Layout {
    if (this.isList) return listLayout(this.size)
    return this.row === undefined ? this.stored.layout() : (this.layout as Layout)
  }

  /** The value under `key`, if there is one. */
  get(key: Value): Value | undefined {
    const { row, layout } = this
    if (row === undefined) return this.stored.get(key)
    if (layout === undefined) return isIndexBelow(key, row.length) ? row[key] : undefined
    const position = layout.indexOf(key)
    return position < 0 ? undefined : row[position]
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
    const { row, layout } = this
    if (row === undefined || row.length > SHORT_RECORD) return storedIn(this.editable().with(key, value))
    // A short list is copied whole, as an Immutable.js List copies its own tail.
    if (layout === undefined && isIndexBelow(key, Math.min(row.length + 1, SHORT_RECORD)))
      return new GabRecord(undefined, rowWith(row, key, value))
    const storage = this.editable().with(key, value)
    const position = layout === undefined ? -1 : layout.indexOf(key)
    // While its keys stay the same, a short record keeps a row as well, which is many times as quick to read.
    return position < 0 ? storedIn(storage) : new GabRecord(layout, rowWith(row, position, value), storage)
  }

  /** A new record without `key`. The other keys keep their order. */
  without(key: Value): GabRecord {
    return atOnce(this.removing(key))
  }

  /** @internal `without`, where it can pause. `isLast` says that the caller knows `key` to be the last. */
  *removing(key: Value, isLast = false): Work<GabRecord> {
    allocate(SIZE.update)
    const { row, size } = this
    if (row !== undefined && size > 0 && size <= SHORT_RECORD && this.isList && key === size - 1)
      return new GabRecord(undefined, row.slice(0, -1))
    const storage = yield* this.becomingEditable()
    const rest = yield* storage.without(key, isLast)
    if (rest === storage) return this
    return rest.size === 0 && typeof key !== 'number' ? EMPTY_OBJECT : storedIn(rest)
  }

  /** @internal The storage that makes changes to it. A row is copied into one only once. */
  editable(): ImmutableStorage {
    if (this.storage === undefined && this.layout === undefined)
      this.storage = ImmutableStorage.ofList(this.row as Value[])
    return this.storage === undefined ? atOnce(this.becomingEditable()) : this.storage.editable()
  }

  /** @internal Whether `editable` would take so long that the caller should use `becomingEditable`. */
  get isSlowToChange(): boolean {
    return this.storage === undefined && (this.row as Value[]).length > QUICK_TO_STORE
  }

  /** @internal `editable`, where it can pause. */
  *becomingEditable(): Work<ImmutableStorage> {
    if (this.layout === undefined && !this.isSlowToChange) return this.editable()
    this.storage ??= yield* ImmutableStorage.of(this.layout?.list, this.row as Value[])
    return this.storage.editable()
  }

  /** @internal What an error may look at. To look never fails, and converts none of the host's data. */
  preview(): GabRecord {
    return this.storage?.preview?.() ?? this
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
    if (this.row === undefined) return this.stored.keys()
    return this.layout?.list ?? this.row.map((_, index) => index)
  }

  /** @internal As `values`, but the caller pays, and must not change it. */
  valueList(): readonly Value[] {
    return this.row ?? this.stored.values()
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
  [Symbol.iterator](): Iterator<[key: Value, value: Value]> {
    return this.row === undefined ? this.stored.entries() : entriesOf(this.layout, this.row)
  }

  /** The same pairs as an Immutable.js `OrderedMap`. */
  toOrderedMap(): OrderedMap<Value, Value> {
    return OrderedMap(this as Iterable<[Value, Value]>)
  }

  /** Its data, for `JSON.stringify`: an array for a list, and otherwise an object whose names are the keys' text. */
  override toJSON(): unknown {
    const values = this.values().map((value) => (value instanceof Message ? plainMessage(value) : value))
    if (this.isList && !isTable(this)) return this.isEmptyObject ? {} : values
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

  private get stored(): RecordStorage {
    return this.storage as RecordStorage
  }
}

function* entriesOf(layout: Layout | undefined, row: readonly Value[]): Generator<[Value, Value]> {
  for (let index = 0; index < row.length; index++) yield [layout ? layout.list[index] : index, row[index]]
}

/** A copy with `value` at `position`, which may be just past the end. */
function rowWith(row: readonly Value[], position: number, value: Value): Value[] {
  const copy = new Array<Value>(position === row.length ? position + 1 : row.length)
  for (let index = 0; index < row.length; index++) copy[index] = row[index]
  copy[position] = value
  return copy
}

/** @internal */
export const EMPTY = new GabRecord(undefined, [])

/** @internal `{}`. It is equal to `[]`, and differs only in how it is converted. */
export const EMPTY_OBJECT = new GabRecord(undefined, [])

const tables = new WeakSet<GabRecord>()

/**
 * @internal Marks a record whose keys are data, as a tally's are. If they happen to be 0, 1, 2 … it is a list all the
 * same, but JSON writes it as an object.
 */
export function asTable(record: GabRecord): GabRecord {
  if (record.isList && record.size > 0) tables.add(record)
  return record
}

/** @internal */
export function isTable(list: GabRecord): boolean {
  return tables.has(list)
}

/** @internal */
export function storedIn(storage: ImmutableStorage): GabRecord {
  return new GabRecord(undefined, undefined, storage)
}

/** @internal A list that keeps `values`. */
export function listOf(values: readonly Value[]): GabRecord {
  checkCount(values.length)
  allocate(SIZE.record + SIZE.item * values.length)
  spend(values.length)
  return new GabRecord(undefined, values)
}

/** @internal A record that keeps `row`, for keys that are not those of a list. */
export function keyedRow(layout: Layout, row: readonly Value[]): GabRecord {
  allocate(SIZE.record + (SIZE.pair / 2) * row.length)
  spend(row.length)
  return row.length === 0 ? EMPTY_OBJECT : new GabRecord(layout, row)
}

/** @internal A record of this shape, which keeps `values`. Missing ones are `nil:`, and extra ones are dropped. */
export function recordOfShape(shape: Shape, values: readonly Value[]): GabRecord {
  const row = values.length === shape.size ? values : shape.keyList.map((_, index) => values[index] ?? NIL)
  return shape.isList && shape.size > 0 ? listOf(row) : keyedRow(shape.keyLayout, row)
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
