// Records. The leading keys 0, 1, 2 … are held in an Immutable List and all later pairs in an
// OrderedMap. So a list is a record whose map is empty, however it was made, and giving a list a
// key and popping it again copies nothing. The law tests hold this to a plain OrderedMap.

import { List, OrderedMap } from 'immutable'
import { misuse } from '../base/errors.js'
import { allocate, checkCount, scan, SIZE, spend } from '../base/meter.js'
import { hashOf, sameKey } from './equality.js'
import { NIL } from './message.js'
import { lastPair, pairsOf, payForCollisions, removePair } from './ordered-map.js'
import { Shape } from './shape.js'
import { GabObject, isValue, type Value } from './value.js'

type Items = List<Value>
type Pairs = OrderedMap<Value, Value>

const NO_ITEMS: Items = List()
const NO_PAIRS: Pairs = OrderedMap()

/** Steps for one pair put into a map, which takes about as long as this many calls. */
const PAIR_STEPS = 4

/**
 * A Gab record: keys and values in order, never changed. Make one by passing an array, object or `Map` to {@link fromJS}.
 * Keys are Gab values, so the key of `{ name: 'Ann' }` is `message('name')`.
 */
export class GabRecord extends GabObject implements Iterable<[key: Value, value: Value]> {
  /** The number of pairs. */
  readonly size: number
  /** @internal */
  readonly items: Items
  /** @internal Working out a shape reads every key, so it waits until somebody asks. */
  knownShape: Shape | undefined
  /** @internal The values in order, if it was made from its shape. Reading a key here is several times as fast as in the map. */
  readonly row: readonly Value[] | undefined
  /** @internal */
  knownHash: number | undefined
  private filledPairs: Pairs | undefined

  /** @internal Either `pairs` is given, or both `shape` and `row` are. */
  constructor(items: Items, pairs: Pairs | undefined, shape?: Shape, row?: readonly Value[]) {
    super()
    this.size = pairs === undefined ? (row as Value[]).length : items.size + pairs.size
    this.items = items
    this.filledPairs = pairs
    this.knownShape = shape
    this.row = row
    this.knownHash = undefined
  }

  /** Always `'record'`. */
  get kind(): 'record' {
    return 'record'
  }

  /** Whether the keys are 0, 1, 2 … in order. */
  get isList(): boolean {
    return this.size === this.items.size
  }

  /**
   * @internal Its first key is never `items.size`. Most records made from a shape, such as a host's
   * objects, are only ever read by key, so their values go into the map when it is first needed.
   */
  get pairs(): Pairs {
    return this.filledPairs === undefined
      ? (this.filledPairs = (this.knownShape as Shape).fill(this.row as Value[]))
      : this.filledPairs
  }

  /** The keys in order, as a type for {@link Gab.def}. */
  get shape(): Shape {
    return (this.knownShape ??= Shape.ofDistinct(this.keys()))
  }

  /** The value under `key`, if there is one. */
  get(key: Value): Value | undefined {
    if (this.row === undefined) return this.isIndex(key) ? this.items.get(key as number) : this.pairs.get(paidFor(key))
    const position = this.shape.indexOf(key)
    return position === undefined ? undefined : this.row[position]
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
    if (this.isIndex(key)) return new GabRecord(this.items.set(key as number, value), this.pairs, this.knownShape)
    checkCount(this.size + 1)
    if (this.isList && key === this.size) return new GabRecord(this.items.push(value), NO_PAIRS)
    const pairs = this.pairs.set(paidFor(key), value)
    if (pairs.size === this.pairs.size) return new GabRecord(this.items, pairs, this.knownShape)
    payForCollisions(pairs, key)
    return new GabRecord(this.items, pairs)
  }

  /** A new record without `key`. The other keys keep their order. */
  without(key: Value): GabRecord {
    allocate(SIZE.update)
    if (this.isIndex(key)) {
      const index = key as number
      return recordOf(this.entriesFrom(index + 1), this.items.slice(0, index), this.pairs)
    }
    const pairs = removePair(this.pairs, paidFor(key))
    if (pairs.size === 0) return new GabRecord(this.items, NO_PAIRS)
    const mayJoinList = pairs.has(this.items.size) && pairsOf(pairs).next().value?.[0] === this.items.size
    return mayJoinList ? recordOf(flatten(pairs), this.items) : new GabRecord(this.items, pairs)
  }

  /** The keys, in order. */
  keys(): Value[] {
    spend(this.size)
    const keys: Value[] = []
    while (keys.length < this.items.size) keys.push(keys.length)
    if (!this.isList) this.pairs.forEach((_value, key) => keys.push(key))
    return keys
  }

  /** The values, in order. */
  values(): Value[] {
    spend(this.size)
    const values: Value[] = []
    if (this.items.size > 0) this.items.forEach((value) => values.push(value))
    if (!this.isList) this.pairs.forEach((value) => values.push(value))
    return values
  }

  /** The pairs, in order. */
  *[Symbol.iterator](): Iterator<[key: Value, value: Value]> {
    yield* this.items.entries()
    yield* pairsOf(this.pairs)
  }

  /** The same pairs as an Immutable.js `OrderedMap`. */
  toOrderedMap(): OrderedMap<Value, Value> {
    return this.items.size === 0 ? this.pairs : OrderedMap<Value, Value>(this.items.entries()).merge(this.pairs)
  }

  /** @internal Keys and values in turn. */
  keysAndValues(): Value[] {
    return flatten(this.pairs, this.entriesFrom(0))
  }

  /** @internal All that it is made of. A list's keys follow from its length, so they are left out. */
  contents(): Value[] {
    return this.isList ? this.values() : this.keysAndValues()
  }

  /** @internal */
  firstEntry(): [key: Value, value: Value] | undefined {
    return this.items.size > 0 ? [0, this.items.first(NIL)] : pairsOf(this.pairs).next().value
  }

  /** @internal */
  lastEntry(): [key: Value, value: Value] | undefined {
    if (!this.isList) return lastPair(this.pairs)
    return this.size === 0 ? undefined : [this.size - 1, this.items.last(NIL)]
  }

  /** @internal For Immutable.js, when this is a key. */
  equals(other: unknown): boolean {
    return other instanceof GabRecord && sameKey(this, other)
  }

  /** @internal */
  hashCode(): number {
    return this.knownHash ?? hashOf(this)
  }

  private isIndex(key: Value): boolean {
    return typeof key === 'number' && key >= 0 && key < this.items.size && Number.isInteger(key)
  }

  private entriesFrom(start: number): Value[] {
    spend(this.items.size - start)
    const entries: Value[] = []
    for (let index = start; index < this.items.size; index++) entries.push(index, this.items.get(index, NIL))
    return entries
  }
}

/** @internal */
export const EMPTY = new GabRecord(NO_ITEMS, NO_PAIRS)

/** Up to this many values are made into a list in one go, with no look at the limits. */
const SHORT_LIST = 10_000

/** @internal */
export function listOf(values: readonly Value[]): GabRecord {
  if (values.length > SHORT_LIST) return appendAll(EMPTY, values)
  allocate(SIZE.record + SIZE.item * values.length)
  spend(values.length)
  return new GabRecord(List(values), NO_PAIRS)
}

/** @internal `list` must be a list. */
export function appendAll(list: GabRecord, values: readonly Value[]): GabRecord {
  return grow(list, values.length, (items) => {
    items.setSize(list.size + values.length)
    for (let index = 0; index < values.length; index++) {
      spend(1)
      items.set(list.size + index, values[index])
    }
  })
}

/** @internal Both must be lists. It costs as much as the shorter of them. */
export function concatLists(left: GabRecord, right: GabRecord): GabRecord {
  checkCount(left.size + right.size)
  if (left.size >= right.size) return appendAll(left, right.values())
  return grow(right, left.size, (items) => {
    for (const value of left.values().reverse()) {
      spend(1)
      items.unshift(value)
    }
  })
}

function grow(list: GabRecord, count: number, add: (items: Items) => void): GabRecord {
  checkCount(list.size + count)
  allocate(SIZE.update + SIZE.item * count)
  return new GabRecord(list.items.withMutations(add), NO_PAIRS)
}

/** @internal A part of a list, renumbered. */
export function sliceList(list: GabRecord, from: number, end: number): GabRecord {
  allocate(2 * SIZE.update)
  return new GabRecord(list.items.slice(from, end), NO_PAIRS)
}

/**
 * @internal A record of keys and values in turn, with the list `before` ahead of them and the pairs `after` behind.
 * A repeated key keeps its first place and its last value, and a last key with no value gets `nil:`.
 */
export function recordOf(entries: readonly Value[], before: Items = NO_ITEMS, after: Pairs = NO_PAIRS): GabRecord {
  if (after.size > 0) return recordOf(flatten(after, entries.slice()), before)
  allocate(SIZE.record + (SIZE.pair / 2) * entries.length)
  const items = before.asMutable()
  const pairs = NO_PAIRS.asMutable()
  for (let index = 0; index < entries.length; index += 2) {
    const key = entries[index]
    const value = entries[index + 1] ?? NIL
    spend(PAIR_STEPS)
    const isItem =
      typeof key === 'number' && Number.isInteger(key) && key >= 0 && key < items.size + (pairs.size === 0 ? 1 : 0)
    if (isItem) items.set(key, value)
    else pairs.set(paidFor(key), value)
  }
  return new GabRecord(items.size > 0 ? items.asImmutable() : NO_ITEMS, pairs.size > 0 ? pairs.asImmutable() : NO_PAIRS)
}

/** The map reads all of a string key, to hash it. */
function paidFor(key: Value): Value {
  if (typeof key === 'string' && key.length > 64) scan(key.length)
  return key
}

function flatten(pairs: Pairs, into: Value[] = []): Value[] {
  spend(pairs.size)
  if (pairs.size > 0) pairs.forEach((value, key) => into.push(key, value))
  return into
}
