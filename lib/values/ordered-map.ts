// What an OrderedMap does behind its interface, where that decides what an operation costs. It keeps
// its pairs in a List, with a hole where one was removed, and finds their places through a hash trie.
// This file alone looks inside. The build bundles the version it was written for, and the tests would
// fail with one that differs.

import { hash, type List, type OrderedMap } from 'immutable'
import { allocate, SIZE, spend } from '../base/meter.js'

interface Inside<Key, Held> {
  _list: List<[Key, Held] | undefined>
  readonly _map: { readonly _root: TrieNode | undefined }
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

function inside<Key, Held>(map: OrderedMap<Key, Held>): Inside<Key, Held> {
  return map as unknown as Inside<Key, Held>
}

/** As `map.entries()`, but it pays for the holes that it steps over. */
export function* pairsOf<Key, Held>(map: OrderedMap<Key, Held>): Generator<[Key, Held], undefined> {
  for (const pair of inside(map)._list) {
    if (pair === undefined) spend(1)
    else yield [pair[0], pair[1]]
  }
}

/** Only for a map that has lost pairs by `removePair` alone. */
export function lastPair<Key, Held>(map: OrderedMap<Key, Held>): [Key, Held] | undefined {
  return inside(map)._list.last()
}

/** As `map.remove(key)`, but it leaves no hole at the end: stepping over those would make popping quadratic. */
export function removePair<Key, Held>(map: OrderedMap<Key, Held>, key: Key): OrderedMap<Key, Held> {
  payForCollisions(map, key)
  const smaller = map.remove(key)
  const list = inside(smaller)._list
  // Now and then the map copies itself, to be rid of its holes.
  if (inside(map)._list.size - list.size > 1) payForPairs(list.size)
  let end = list.size
  for (; end > 0 && list.get(end - 1) === undefined; end--) spend(1)
  if (end < list.size) inside(smaller)._list = list.setSize(end)
  return smaller
}

/** Adding or removing a key copies all that share its hash, and a script can pick strings or numbers that do. */
export function payForCollisions<Key, Held>(map: OrderedMap<Key, Held>, key: Key): void {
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
