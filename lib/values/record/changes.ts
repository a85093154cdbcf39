// Changes to a record that may involve many of its pairs, and so may pause for the event loop. Each costs about as much
// as the smaller side.

import { allocate, checkCount, meter, SIZE, spend } from '../../base/meter.js'
import type { Work } from '../../base/work.js'
import type { Value } from '../value.js'
import { buildingRecord, listOf, storedIn, type GabRecord } from './record.js'
import { SHORT_RECORD, type Pair } from './storage.js'

export function* merging(left: GabRecord, right: GabRecord): Work<GabRecord> {
  if (right.size === 0) return left
  const storage = yield* left.becomingEditable()
  return storedIn(yield* storage.withAll(right))
}

/** Two lists as one, if it is quickest to copy both. */
export function joinedRows(left: GabRecord, right: GabRecord): GabRecord | undefined {
  if (right.size === 0) return left
  if (left.size === 0) return right
  const size = left.size + right.size
  if (left.row === undefined || right.row === undefined)
    return size > SHORT_RECORD ? undefined : listOf(left.valueList().concat(right.valueList()))
  if (size > SHORT_RECORD && size > 4 * Math.min(left.size, right.size)) return undefined
  checkCount(size)
  meter.account?.needRoom(SIZE.slot * size)
  return listOf(left.row.concat(right.row))
}

/** Both must be lists. */
export function* joiningLists(left: GabRecord, right: GabRecord): Work<GabRecord> {
  const joined = joinedRows(left, right)
  if (joined) return joined
  const [longer, shorter] = left.size >= right.size ? [left, right] : [right, left]
  checkCount(left.size + right.size)
  allocate(SIZE.update + SIZE.item * shorter.size)
  spend(2 * shorter.size)
  const storage = yield* longer.becomingEditable()
  return storedIn(yield* storage.extended(shorter.valueList(), longer === left ? 'back' : 'front'))
}

/** By position. A list is renumbered. */
export function* slicingRecord(record: GabRecord, from: number, end: number): Work<GabRecord> {
  if (record.size === 0) return record
  if (!record.isList) {
    spend(record.size)
    return yield* buildingRecord(record.keysAndValues().slice(2 * from, 2 * end))
  }
  const short = shortSlice(record, from, end)
  if (short) return short
  allocate(2 * SIZE.update)
  return storedIn((yield* record.becomingEditable()).slice(from, end))
}

/** A part of a list, if it is short enough to copy. */
export function shortSlice(list: GabRecord, from: number, end: number): GabRecord | undefined {
  if (end - from > SHORT_RECORD || !list.isList || list.size === 0) return undefined
  return listOf(list.row ? list.row.slice(from, end) : list.editable().itemsBetween(from, end))
}

export function lastPair(record: GabRecord): Pair | undefined {
  const last = record.size - 1
  if (record.isList) return last < 0 ? undefined : [last, record.get(last) as Value]
  return record.row ? [record.keyList()[last], record.row[last]] : record.editable().last()
}
