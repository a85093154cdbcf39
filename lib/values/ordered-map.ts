// An OrderedMap of Gab values: what it does behind its interface, where that decides what an operation answers or
// costs. It keeps its pairs in a List, with a hole where one was removed, and finds their places through a hash trie.
// This file alone looks inside. The build bundles the version it was written for, and the tests would
// fail with one that differs.

import { hash, List, OrderedMap } from 'immutable'
import { allocate, meter, scan, SIZE, spend } from '../base/meter.js'
import { hashText, SHORT_KEY } from './hashing.js'
import { Message } from './message.js'
import type { Value } from './value.js'

/** Immutable.js keeps the hashes of long strings in a plain object, where the name of a method finds that method. */
class StandIn {
  constructor(readonly text: string) {}

  hashCode(): number {
    return hashText(this.text)
  }

  equals(other: unknown): boolean {
    return other instanceof StandIn && other.text === this.text
  }
}

type Key = Value | StandIn
type Pair = [Key, Value]
export type PairMap = OrderedMap<Key, Value>

export const NO_PAIRS: PairMap = OrderedMap()

interface Inside {
  _list: List<Pair | undefined>
  readonly _map: Places
}

/** Where each key's pair is. Maps share one for as long as only their values change. */
interface Places extends Iterable<[Key, number]> {
  readonly size: number
  readonly _root: TrieNode | undefined
  get(key: Key): number | undefined
  /** These two are ours: see `placeOf`. */
  uses?: number
  quick?: Map<Key, number>
}

interface TrieNode {
  readonly nodes?: readonly (TrieNode | undefined)[]
  /** Set if `nodes` leaves out the empty places. */
  readonly bitmap?: number
  /** Set if it holds keys that all have one hash. */
  readonly entries?: readonly unknown[]
}

/** A map no larger than this costs little, whatever its keys. */
const SMALL = 64
const MOST_COPIED = 2 ** 15
/** Immutable.js remembers the hashes of longer strings. */
const UNCACHED_LENGTH = 16

function inside(map: PairMap): Inside {
  return map as unknown as Inside
}

/** The key as the map holds it. The map reads all of a string, to hash it. */
function stored(key: Value): Key {
  if (typeof key !== 'string') return key === 0 ? 0 : key
  if (key.length <= UNCACHED_LENGTH) return key
  if (key.length > SHORT_KEY) scan(key.length)
  return key in Object.prototype ? new StandIn(key) : key
}

function given(key: Key): Value {
  return key instanceof StandIn ? key.text : key
}

export function getPair(map: PairMap, key: Value): Value | undefined {
  const place = placeOf(inside(map)._map, stored(key))
  return place === undefined ? undefined : (inside(map)._list.get(place) as Pair)[1]
}

/**
 * The engine's own Map finds a key several times faster, so keys that have been asked for often enough to make up for
 * it are copied into one. That is not paid for, and so is not done under an allocation limit.
 */
function placeOf(places: Places, key: Key): number | undefined {
  if (typeof key === 'object' && !(key instanceof Message)) return places.get(key)
  if (places.quick !== undefined) return places.quick.get(key)
  const { size } = places
  places.uses = (places.uses ?? 0) + 1
  if (places.uses > 4 * size + 16 && size > 0 && size <= MOST_COPIED && !meter.hasAllocationLimit)
    places.quick = new Map(places)
  return places.get(key)
}

/** `position` is where the key is, if the caller knows and the map has no holes. */
export function setPair(map: PairMap, key: Value, value: Value, position = -1): PairMap {
  const held = stored(key)
  const { _map: places, _list: pairs } = inside(map)
  const place = position >= 0 && pairs.size === map.size ? position : placeOf(places, held)
  // The map's own `set` would look for the key again, and would keep a 0 that it has in place of -0.
  if (place !== undefined) return withPairs(map, pairs.set(place, [held, value]))
  const changed = map.set(held, value)
  payForCollisions(changed, held)
  return changed
}

/** A map with the keys of `map`, which has no holes, and these values. */
export function withValues(map: PairMap, keys: readonly Value[], values: readonly Value[]): PairMap {
  return withPairs(map, List(keys.map((key, index): Pair => [stored(key), values[index]])))
}

/** `Object.create` would leave room for only four of its fields. */
function BlankMap(): void {}
BlankMap.prototype = OrderedMap.prototype as object

/** As Immutable.js makes its own. */
function withPairs(map: PairMap, pairs: Inside['_list']): PairMap {
  const made = new (BlankMap as unknown as new () => Record<string, unknown>)()
  made.size = map.size
  made._map = inside(map)._map
  made._list = pairs
  made.__ownerID = undefined
  made.__hash = undefined
  made.__altered = false
  return made as unknown as PairMap
}

/** The value at `position`, if the map has no holes. */
export function valueAtPosition(map: PairMap, position: number): Value | undefined {
  const list = inside(map)._list
  return list.size === map.size ? (shortRowOf(list)?.[position] ?? list.get(position))?.[1] : undefined
}

/** An object that maps share for as long as only their values change. */
export function keyOwner(map: PairMap): object {
  return inside(map)._map
}

/** As `map.entries()`, but it pays for the holes that it steps over. */
export function* pairsOf(map: PairMap): Generator<[Value, Value], undefined> {
  for (const pair of inside(map)._list) {
    if (pair === undefined) spend(1)
    else yield [given(pair[0]), pair[1]]
  }
}

/** There are never more holes than pairs, so whoever pays for the pairs pays for these too. */
export function eachPair(map: PairMap, visit: (key: Value, value: Value) => void): void {
  if (map.size > 0) inside(map)._list.forEach((pair) => void (pair !== undefined && visit(given(pair[0]), pair[1])))
}

/** Only for a map that has lost pairs by `removePair` alone. */
export function lastPair(map: PairMap): [Value, Value] | undefined {
  const pair = inside(map)._list.last()
  return pair && [given(pair[0]), pair[1]]
}

/** As `map.remove(key)`, but it leaves no hole at the end: stepping over those would make popping quadratic. */
export function removePair(map: PairMap, key: Value): PairMap {
  const held = stored(key)
  payForCollisions(map, held)
  const smaller = map.remove(held)
  const list = inside(smaller)._list
  // Now and then the map copies itself, to be rid of its holes.
  if (inside(map)._list.size - list.size > 1) payForPairs(list.size)
  let end = list.size
  for (; end > 0 && list.get(end - 1) === undefined; end--) spend(1)
  if (end < list.size) inside(smaller)._list = list.setSize(end)
  return smaller
}

/** Adding or removing a key copies all that share its hash, and a script can pick strings or numbers that do. */
function payForCollisions(map: PairMap, key: Key): void {
  if (map.size <= SMALL || typeof key === 'object') return
  let node = inside(map)._map._root
  for (let bits = hash(key); node?.nodes !== undefined; bits >>>= 5) {
    const { nodes, bitmap } = node
    const bit = 1 << (bits & 31)
    node = bitmap === undefined ? nodes[bits & 31] : bitmap & bit ? nodes[countBits(bitmap & (bit - 1))] : undefined
  }
  if (node?.entries !== undefined && node.entries.length > SMALL) payForPairs(node.entries.length)
}

function payForPairs(count: number): void {
  spend(4 * count)
  allocate(SIZE.pair * count)
}

function countBits(bits: number): number {
  let count = 0
  for (let rest = bits | 0; rest !== 0; rest &= rest - 1) count++
  return count
}

/** The items of a short List, which it holds in one array. */
export function shortRowOf<Item>(list: List<Item>): readonly Item[] | undefined {
  const { _tail: tail, _origin: origin } = list as unknown as { _tail?: { array: Item[] }; _origin: number }
  return origin === 0 && tail?.array.length === list.size && list.size <= 32 ? tail.array : undefined
}
