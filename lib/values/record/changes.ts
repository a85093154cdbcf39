// Changes to a record that may involve many of its pairs. Each costs about as much as the smaller side.

import { allocate, checkCount, meter, SIZE, spend } from '../../base/meter.js'
import { isPauseDue, type Work } from '../../base/work.js'
import { isIndexBelow, PAIR_STEPS } from '../backing.js'
import { NIL } from '../message.js'
import { getPair, lastPair, NO_PAIRS, pairsOf, removePair } from '../ordered-map.js'
import { backed, buildingRecord, EMPTY_OBJECT, listOf, type GabRecord } from './record.js'
import type { Value } from '../value.js'

/** A list this short is made whole, which is quicker than sharing a part of another. */
const SHORT = 32

export function* removing(record: GabRecord, key: Value): Work<GabRecord> {
  allocate(SIZE.update)
  if (record.isSlowToChange) yield* record.preparingToChange()
  const [items, pairs] = record.backing()
  if (record.isList && key === record.size - 1 && key >= 0) return backed(items.pop(), NO_PAIRS)
  if (isIndexBelow(key, items.size)) {
    spend(record.size - key)
    const later: [Value, Value][] = []
    for (let index = key + 1; index < items.size; index++) later.push([index, items.get(index, NIL)])
    return yield* putting(backed(items.slice(0, key), NO_PAIRS), later, pairsOf(pairs))
  }
  if (record.isList) return record
  const rest = removePair(pairs, key)
  if (rest.size === 0) return items.size === 0 && typeof key !== 'number' ? EMPTY_OBJECT : backed(items, NO_PAIRS)
  const joinsList = getPair(rest, items.size) !== undefined && pairsOf(rest).next().value?.[0] === items.size
  return joinsList ? yield* putting(backed(items, NO_PAIRS), pairsOf(rest)) : backed(items, rest)
}

export function* putting(record: GabRecord, ...sources: Iterable<[Value, Value]>[]): Work<GabRecord> {
  yield* record.preparingToChange()
  for (const pairs of sources) {
    for (const [key, value] of pairs) {
      spend(PAIR_STEPS)
      record = record.with(key, value)
      if (isPauseDue()) yield
    }
  }
  return record
}

/** Two lists as one, if that is quick and calls for no Immutable.js. */
export function joinedRows(left: GabRecord, right: GabRecord): GabRecord | undefined {
  if (right.size === 0) return left
  if (left.size === 0) return right
  if (left.row === undefined || right.row === undefined) return undefined
  const size = left.size + right.size
  if (size > SHORT && size > 4 * Math.min(left.size, right.size)) return undefined
  checkCount(size)
  meter.account?.needRoom(SIZE.slot * size)
  return listOf(left.row.concat(right.row))
}

/** Both must be lists. */
export function* joiningLists(left: GabRecord, right: GabRecord): Work<GabRecord> {
  const joined = joinedRows(left, right)
  if (joined) return joined
  const isAppending = left.size >= right.size
  const [longer, shorter] = isAppending ? [left, right] : [right, left]
  checkCount(left.size + right.size)
  allocate(SIZE.update + SIZE.item * shorter.size)
  spend(2 * shorter.size)
  if (longer.isSlowToChange) yield* longer.preparingToChange()
  const items = longer.backing()[0].asMutable()
  const added = shorter.valueList()
  for (let index = 0; index < added.length; index++) {
    if (isAppending) items.push(added[index])
    else items.unshift(added[added.length - 1 - index])
    if (isPauseDue()) yield
  }
  return backed(items.asImmutable(), NO_PAIRS)
}

/** By position. A list is renumbered. */
export function* slicingRecord(record: GabRecord, from: number, end: number): Work<GabRecord> {
  if (record.size === 0) return record
  if (!record.isList) {
    spend(record.size)
    return yield* buildingRecord(record.keysAndValues().slice(2 * from, 2 * end))
  }
  if (record.row !== undefined && end - from <= SHORT) return listOf(record.row.slice(from, end))
  allocate(2 * SIZE.update)
  if (record.isSlowToChange) yield* record.preparingToChange()
  return backed(record.backing()[0].slice(from, end), NO_PAIRS)
}

export function lastEntry(record: GabRecord): [key: Value, value: Value] | undefined {
  const last = record.size - 1
  if (record.isList) return last < 0 ? undefined : [last, record.get(last) as Value]
  return record.row ? [record.keyList()[last], record.row[last]] : lastPair(record.backing()[1])
}
