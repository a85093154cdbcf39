// The ends of an OrderedMap. Inside, it keeps its pairs in a List, and leaves a hole where one was
// removed. Its public methods step over the holes at an end again and again, which made popping a
// record quadratic once a key had been taken from it. This file alone looks inside; the build bundles
// the version it was written for, and the record laws would fail with one that differs.

import type { List, OrderedMap } from 'immutable'
import { spend } from './meter.js'

interface Inside<Key, Held> {
  _list: List<[Key, Held] | undefined>
}

function inside<Key, Held>(map: OrderedMap<Key, Held>): Inside<Key, Held> {
  return map as unknown as Inside<Key, Held>
}

export function firstPair<Key, Held>(map: OrderedMap<Key, Held>): [Key, Held] | undefined {
  return inside(map)._list.find((pair) => (spend(1), pair !== undefined))
}

/** Only for a map that has lost pairs by `removePair` alone. */
export function lastPair<Key, Held>(map: OrderedMap<Key, Held>): [Key, Held] | undefined {
  return inside(map)._list.last()
}

/** As `map.remove(key)`, but it leaves no hole at the end. */
export function removePair<Key, Held>(map: OrderedMap<Key, Held>, key: Key): OrderedMap<Key, Held> {
  const smaller = map.remove(key)
  const list = inside(smaller)._list
  // Now and then the map copies itself to be rid of its holes.
  if (inside(map)._list.size - list.size > 1) spend(4 * list.size)
  let end = list.size
  for (; end > 0 && list.get(end - 1) === undefined; end--) spend(1)
  if (end < list.size) inside(smaller)._list = list.setSize(end)
  return smaller
}
