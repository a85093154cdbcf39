// `sort`. Numbers and strings are compared here; anything else may be sent `<`, which may wait.

import { allocate, SIZE, spend } from '../../base/meter.js'
import { isPauseDue } from '../../base/work.js'
import { call } from '../../runtime/calls.js'
import { hold, type Steps } from '../../runtime/continuation.js'
import { selectorOf } from '../../runtime/machine.js'
import type { Selector } from '../../runtime/selector.js'
import { compareText } from '../../text/search.js'
import type { Block } from '../../values/handles.js'
import { isTruthy, NIL } from '../../values/message.js'
import { buildingRecord, listOf, type GabRecord } from '../../values/record/record.js'
import type { Value } from '../../values/value.js'
import { aList, lateness, LESS, quickOrder, sendLess } from './ordering.js'

/** The engine sorts this many at a time, which takes about a millisecond. */
const RUN = 2048
const MOST_KEYS = 8

/** Below 0 if the value at position `a` goes before that at `b`. */
type Comparison = (a: number, b: number) => number

/** A list is sorted by its values, any other record by its keys. */
export function* sortRecord(record: GabRecord, by: Block | null, isDescending: boolean): Steps {
  if (record.size === 0) return record
  const values = yield* hold(record.values())
  const subjects = record.isList ? values : yield* hold(record.keys())
  const order = yield* sortedPositions(by ? yield* ranksOf(subjects, by) : subjects, isDescending)
  return record.isList
    ? listOf(order.map((index) => values[index]))
    : yield* buildingRecord(order.flatMap((index) => [subjects[index], values[index]]))
}

function* ranksOf(subjects: readonly Value[], by: Block): Steps<Value[]> {
  const ranks = yield* hold<Value[]>([])
  for (const subject of subjects) ranks.push((yield call(by, subject))[0] ?? NIL)
  return ranks
}

/** What has no place among the others goes last, in either direction. */
function* sortedPositions(ranks: readonly Value[], isDescending: boolean): Steps<number[]> {
  allocate(3 * SIZE.slot * ranks.length)
  const less = selectorOf(LESS)
  const [ranked, nans, nils]: number[][] = [[], [], []]
  const byLateness = yield* hold([ranked, nans, nils])
  for (let index = 0; index < ranks.length; index++) byLateness[lateness(ranks[index], less)].push(index)
  // Sorting the reverse and reversing that keeps equals in their order.
  if (isDescending) ranked.reverse()
  const sorted = yield* mergeSort(ranked, ranks, directComparison(ranks, ranked, less), less)
  return (isDescending ? sorted.reverse() : sorted).concat(nans, nils)
}

/** Set if it is sure that nothing has to be sent. */
function directComparison(
  ranks: readonly Value[],
  positions: readonly number[],
  less: Selector,
): Comparison | undefined {
  if (less.builtinForNumbers && positions.every((index) => typeof ranks[index] === 'number'))
    return (a, b) => {
      spend(1)
      return ranks[a] < ranks[b] ? -1 : ranks[b] < ranks[a] ? 1 : 0
    }
  if (less.isBuiltinFor('') && positions.every((index) => typeof ranks[index] === 'string'))
    return (a, b) => {
      spend(1)
      return compareText(ranks[a] as string, ranks[b] as string)
    }
  return less.version === 0 && less.builtinForNumbers ? comparisonOfLists(ranks) : undefined
}

/**
 * For short lists of one length, with just numbers or just strings at each position. Their items are copied into one
 * array. Read where they are, they lie all over memory, and a long sort would mostly wait for the processor's cache.
 */
function comparisonOfLists(ranks: readonly Value[]): Comparison | undefined {
  const width = aList.read(ranks[0])?.size ?? 0
  if (width === 0 || width > MOST_KEYS) return undefined
  allocate(SIZE.slot * width * ranks.length)
  spend(ranks.length)
  const keys: (number | string)[] = []
  for (const rank of ranks) {
    const list = aList.read(rank)
    if (list?.size !== width) return undefined
    for (let column = 0; column < width; column++) {
      const key = list.get(column)
      if (typeof key !== 'string' && (typeof key !== 'number' || Number.isNaN(key))) return undefined
      keys.push(key)
      if (typeof key !== typeof keys[column]) return undefined
    }
  }
  return (a, b) => {
    for (let column = 0; column < width; column++) {
      spend(1)
      const left = keys[a * width + column]
      const right = keys[b * width + column]
      const order = typeof left === 'string' ? compareText(left, right as string) : +(left > +right) - +(left < +right)
      if (order !== 0) return order
    }
    return 0
  }
}

function* mergeSort(
  positions: number[],
  ranks: readonly Value[],
  compare: Comparison | undefined,
  less: Selector,
): Steps<number[]> {
  const { length } = positions
  if (compare && length <= RUN) return positions.sort(compare)
  let from = positions
  for (let start = 0; compare && start < length; start += RUN) {
    const run = from.slice(start, start + RUN).sort(compare)
    run.forEach((position, index) => (from[start + index] = position))
    if (isPauseDue(RUN)) yield
  }
  let merged = yield* hold(from.slice())
  for (let width = compare ? RUN : 1; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const middle = Math.min(start + width, length)
      const end = Math.min(middle + width, length)
      for (let left = start, right = middle, to = start; to < end; to++) {
        // The left one goes first unless the right one is less, which keeps the sort stable.
        let takesRight = left === middle
        if (!takesRight && right < end) {
          const a = from[right]
          const b = from[left]
          const order = compare ? compare(a, b) : quickOrder(ranks[a], ranks[b], less)
          takesRight = order === undefined ? isTruthy((yield sendLess(ranks[a], ranks[b]))[0] ?? NIL) : order < 0
        }
        merged[to] = takesRight ? from[right++] : from[left++]
        if (isPauseDue()) yield
      }
    }
    ;[from, merged] = [merged, from]
  }
  return from
}
