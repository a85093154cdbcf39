// A record's pairs in Immutable.js, which makes every change to a record with keys and to a long list.
//
// The leading keys 0, 1, 2 … are held in a List, and all later pairs in an OrderedMap. So a list is a record whose map
// is empty, however it was made, and to give a list a key and pop it again copies nothing.

import { List, OrderedMap } from 'immutable'
import { remembered } from '../../base/memo.js'
import { allocate, checkCount, meter, SIZE, spend } from '../../base/meter.js'
import { isPauseDue, type Work } from '../../base/work.js'
import { NIL } from '../message.js'
import type { Value } from '../value.js'
import { Layout } from './layout.js'
import { fromMapKey, toMapKey, type MapKey } from './map-key.js'
import { isIndexBelow, PAIR_STEPS, SHORT_RECORD, type Pair, type RecordStorage } from './storage.js'

type Pairs = OrderedMap<MapKey, Value>

const NO_ITEMS = List<Value>()
const NO_PAIRS: Pairs = OrderedMap()

/**
 * What is known of a map's keys. Storages share one for as long as only their values change.
 *
 * An OrderedMap leaves a hole where a pair was removed, and steps over the holes to find its first or last pair. It does
 * not tell how many it has, so they are counted here, to be paid for and in the end cleared away.
 */
class KeyState {
  /** Set for a short record, once it has been asked for. */
  layout: Layout | undefined = undefined

  constructor(
    /** At most this many. */
    readonly holes = 0,
    /** The steps that `pop` has spent on them. */
    readonly wasted = 0,
  ) {}

  get stepsToSkipHoles(): number {
    return this.holes >> 2
  }
}

const NO_KEYS = new KeyState()

/** The layouts of long records that the running run has paid for. */
const paidLayouts = (): WeakMap<KeyState, Layout> => new WeakMap()

export class ImmutableStorage implements RecordStorage {
  readonly size: number

  /** The first key of `pairs` is never `items.size`. */
  private constructor(
    private readonly items: List<Value>,
    private readonly pairs: Pairs = NO_PAIRS,
    private readonly keyState = NO_KEYS,
  ) {
    this.size = items.size + pairs.size
  }

  /** With no `keys` it is a list. It is not metered: whoever made the arrays was charged as much. */
  static *of(keys: readonly Value[] | undefined, values: readonly Value[]): Work<ImmutableStorage> {
    meter.account?.needRoom((keys ? SIZE.pair : SIZE.item) * values.length)
    const items = NO_ITEMS.asMutable()
    const pairs = NO_PAIRS.asMutable()
    for (let index = 0; index < values.length; index++) {
      const key = keys ? keys[index] : index
      if (key === items.size && pairs.size === 0) items.push(values[index])
      else pairs.set(toMapKey(key), values[index])
      if (isPauseDue()) yield
    }
    const list = items.size > 0 ? items.asImmutable() : NO_ITEMS
    return pairs.size > 0 ? new ImmutableStorage(list, pairs.asImmutable(), new KeyState()) : new ImmutableStorage(list)
  }

  /** The same for a list, at once. */
  static ofList(values: readonly Value[]): ImmutableStorage {
    meter.account?.needRoom(SIZE.item * values.length)
    return new ImmutableStorage(List(values))
  }

  get isList(): boolean {
    return this.keyState === NO_KEYS
  }

  get(key: Value): Value | undefined {
    if (isIndexBelow(key, this.items.size)) return this.items.get(key)
    return this.isList ? undefined : this.pairs.get(toMapKey(key))
  }

  // There are never more holes than pairs, so whoever pays for the pairs in these two pays for the holes too.

  keys(): Value[] {
    const keys: Value[] = []
    while (keys.length < this.items.size) keys.push(keys.length)
    if (!this.isList) this.pairs.forEach((_value, key) => void keys.push(fromMapKey(key)))
    return keys
  }

  values(): Value[] {
    const values: Value[] = []
    if (this.items.size > 0) this.items.forEach((value) => void values.push(value))
    if (!this.isList) this.pairs.forEach((value) => void values.push(value))
    return values
  }

  *entries(): Generator<Pair> {
    yield* this.items.entries()
    yield* this.keyedEntries()
  }

  layout(): Layout {
    const { keyState, size } = this
    if (size <= SHORT_RECORD) return (keyState.layout ??= new Layout(this.keys()))
    const paid = remembered(paidLayouts)
    if (!paid.has(keyState)) {
      allocate(SIZE.message + SIZE.item * size)
      spend(size)
      paid.set(keyState, new Layout(this.keys()))
    }
    return paid.get(keyState) as Layout
  }

  editable(): this {
    return this
  }

  with(key: Value, value: Value): ImmutableStorage {
    // Immutable.js takes 0 and -0 for the same value, and would keep the one that it has.
    if (value === 0 && Object.is(this.get(key), -value)) return this.with(key, NIL).with(key, value)
    const { items, pairs, keyState } = this
    if (isIndexBelow(key, items.size)) return new ImmutableStorage(items.set(key, value), pairs, keyState)
    checkCount(this.size + 1)
    if (this.isList && key === items.size) return new ImmutableStorage(items.push(value))
    const changed = pairs.set(toMapKey(key), value)
    const isNewKey = changed.size > pairs.size
    return new ImmutableStorage(items, changed, isNewKey ? new KeyState(keyState.holes, keyState.wasted) : keyState)
  }

  *withAll(entries: Iterable<Pair>): Work<ImmutableStorage> {
    let storage = this.editable() as ImmutableStorage
    for (const [key, value] of entries) {
      spend(PAIR_STEPS)
      allocate(SIZE.update)
      storage = storage.with(key, value)
      if (isPauseDue()) yield
    }
    return storage
  }

  /** `isLast` says that the caller has found `key` by `last`. */
  *without(key: Value, isLast: boolean): Work<ImmutableStorage> {
    const { items, keyState } = this
    if (this.isList && key === items.size - 1 && key >= 0) return new ImmutableStorage(items.pop())
    if (isIndexBelow(key, items.size)) return yield* new ImmutableStorage(items.slice(0, key)).withAll(this.after(key))
    const pairs = this.isList ? this.pairs : this.pairs.remove(toMapKey(key))
    if (pairs.size === this.pairs.size) return this
    if (pairs.size === 0) return new ImmutableStorage(items)

    const holes = isLast && keyState.holes === 0 ? 0 : keyState.holes + 1
    const wasted = keyState.wasted + (isLast ? keyState.stepsToSkipHoles : 0)
    const rest = new ImmutableStorage(items, pairs, new KeyState(holes, wasted))
    const isTimeToClear = keyState.holes >= Math.max(this.pairs.size, SHORT_RECORD) || wasted > PAIR_STEPS * pairs.size
    const continuesList = pairs.has(items.size) && rest.keyedEntries().next().value?.[0] === items.size
    return isTimeToClear || continuesList ? yield* new ImmutableStorage(items).withAll(rest.keyedEntries()) : rest
  }

  /** It must not be empty. */
  last(): Pair {
    if (this.isList) return [this.size - 1, this.items.last(NIL)]
    spend(this.keyState.stepsToSkipHoles)
    const [key, value] = this.pairs.findLastEntry(() => true) as [MapKey, Value]
    return [fromMapKey(key), value]
  }

  /** For a list: these items added at one end. */
  *extended(added: readonly Value[], end: 'front' | 'back'): Work<ImmutableStorage> {
    const items = this.items.asMutable()
    for (let index = 0; index < added.length; index++) {
      if (end === 'back') items.push(added[index])
      else items.unshift(added[added.length - 1 - index])
      if (isPauseDue()) yield
    }
    return new ImmutableStorage(items.asImmutable())
  }

  /** For a list. */
  itemsBetween(from: number, end: number): Value[] {
    const values: Value[] = []
    for (let index = from; index < end; index++) values.push(this.items.get(index, NIL))
    return values
  }

  /** For a list. */
  slice(from: number, end: number): ImmutableStorage {
    return new ImmutableStorage(this.items.slice(from, end))
  }

  private *keyedEntries(): Generator<Pair, undefined> {
    spend(this.keyState.stepsToSkipHoles)
    for (const [key, value] of this.pairs) yield [fromMapKey(key), value]
  }

  /** The pairs that follow an item. */
  private *after(position: number): Generator<Pair> {
    for (let index = position + 1; index < this.items.size; index++) yield [index, this.items.get(index, NIL)]
    yield* this.keyedEntries()
  }
}
