// A record's pairs in Immutable.js, which makes every change. The leading keys 0, 1, 2 … are held in a List and all
// later pairs in an OrderedMap. So a list is a record whose map is empty, however it was made, and giving a list a
// key and popping it again copies nothing. The law tests hold this to a plain OrderedMap.

import { List } from 'immutable'
import { forFree, meter, SIZE } from '../base/meter.js'
import { atOnce, isPauseDue, type Work } from '../base/work.js'
import { isPlainKey } from './equality.js'
import type { Layout } from './record/layout.js'
import { NIL } from './message.js'
import { getPair, NO_PAIRS, setPair, withValues, type PairMap } from './ordered-map.js'
import type { Value } from './value.js'

export type Items = List<Value>

export const NO_ITEMS: Items = List()

/** Steps for one pair put into a map, which takes about as long as this many calls. */
export const PAIR_STEPS = 4

/** Filling no more than this takes a millisecond or two. */
export const QUICK_TO_FILL = 4096

/** Marked, so that a failed test does not tell TypeScript that a key is no number. */
type Index = number & { readonly isIndex: true }

export function isIndexBelow(key: Value, size: number): key is Index {
  return typeof key === 'number' && key >>> 0 === key && key < size
}

export function setItem(items: Items, index: number, value: Value): Items {
  // The list takes 0 for -0, and would keep the one it has.
  return (value === 0 && Object.is(items.get(index), -value) ? items.set(index, NIL) : items).set(index, value)
}

/** The List and the map for a row. It is free, being done once for a row that was paid for. */
export function fill(order: Layout | undefined, row: readonly Value[]): [Items, PairMap] {
  if (row.length > QUICK_TO_FILL) return atOnce(filling(order, row))
  if (order === undefined) return [List(row), NO_PAIRS]
  if (order.template === undefined) {
    const [items, pairs] = forFree(() => atOnce(filling(order, row)))
    if (items.size === 0 && order.list.every(isPlainKey)) order.template = withValues(pairs, order.list, order.list)
    return [items, pairs]
  }
  return [NO_ITEMS, withValues(order.template, order.list, row)]
}

export function* filling(order: Layout | undefined, row: readonly Value[]): Work<[Items, PairMap]> {
  meter.account?.needRoom((order ? SIZE.pair : SIZE.item) * row.length)
  const items = NO_ITEMS.asMutable()
  const pairs = NO_PAIRS.asMutable()
  for (let index = 0; index < row.length; index++) {
    const key = order ? order.list[index] : index
    if (key === items.size && pairs.size === 0) items.push(row[index])
    else setPair(pairs, key, row[index])
    if (isPauseDue()) yield
  }
  return [items.size > 0 ? items.asImmutable() : NO_ITEMS, pairs.size > 0 ? pairs.asImmutable() : NO_PAIRS]
}

export function getFrom(items: Items, pairs: PairMap, key: Value): Value | undefined {
  return isIndexBelow(key, items.size) ? items.get(key) : getPair(pairs, key)
}
