// `sort`. Numbers, strings and messages are compared here; anything else by sending `<`, which may wait.

import { allocate, SIZE, spend } from '../../base/meter.js'
import { isPauseDue } from '../../base/work.js'
import { ask, call } from '../../runtime/calls.js'
import { selectorOf } from '../../runtime/machine.js'
import type { Steps } from '../../runtime/pending.js'
import { compareText } from '../../text/search.js'
import type { Block } from '../../values/handles.js'
import { intern, isTruthy, Message, NIL } from '../../values/message.js'
import { buildingRecord, listOf, type GabRecord } from '../../values/record.js'
import type { Value } from '../../values/value.js'

const LESS = intern('<')

/** The engine sorts this many at a time, which takes about a millisecond. */
const RUN = 2048

/** Below 0 if the value at position `a` goes before that at `b`. */
type Comparison = (a: number, b: number) => number

/** A list is sorted by its values, any other record by its keys. */
export function* sortRecord(record: GabRecord, by: Block | null): Steps {
  if (record.size === 0) return record
  const values = record.values()
  const subjects = record.isList ? values : record.keys()
  const order = yield* sortedPositions(by ? yield* ranksOf(subjects, by) : subjects)
  return record.isList
    ? listOf(order.map((index) => values[index]))
    : yield* buildingRecord(order.flatMap((index) => [subjects[index], values[index]]))
}

function* ranksOf(subjects: readonly Value[], by: Block): Steps<Value[]> {
  const ranks: Value[] = []
  for (const subject of subjects) ranks.push((yield call(by, subject))[0] ?? NIL)
  return ranks
}

/** `nan` has no place among the numbers, so it goes last. */
function* sortedPositions(ranks: readonly Value[]): Steps<number[]> {
  allocate(3 * SIZE.slot * ranks.length)
  const ranked: number[] = []
  const last: number[] = []
  for (let index = 0; index < ranks.length; index++) (Number.isNaN(ranks[index]) ? last : ranked).push(index)
  const compare = directComparison(ranks, ranked)
  return (yield* mergeSort(ranked, ranks, compare)).concat(last)
}

/** Compares without sending anything, if that gives the same order. */
function directComparison(ranks: readonly Value[], positions: readonly number[]): Comparison | undefined {
  const less = selectorOf(LESS)
  const areAll = (test: (rank: Value) => boolean): boolean => positions.every((index) => test(ranks[index]))
  if (areAll((rank) => typeof rank === 'number') && less.builtinForNumbers)
    return (a, b) => (spend(1), ranks[a] < ranks[b] ? -1 : ranks[b] < ranks[a] ? 1 : 0)
  const areStrings = areAll((rank) => typeof rank === 'string') && less.isBuiltinFor('')
  if (!areStrings && !areAll((rank) => rank instanceof Message && less.lookUp(rank) === undefined)) return undefined
  const texts = ranks.map((rank) => (rank instanceof Message ? rank.name : (rank as string)))
  return (a, b) => (spend(1), compareText(texts[a], texts[b]))
}

function* mergeSort(positions: number[], ranks: readonly Value[], compare: Comparison | undefined): Steps<number[]> {
  const { length } = positions
  if (compare && length <= RUN) return positions.sort(compare)
  let from = positions
  for (let start = 0; compare && start < length; start += RUN) {
    from
      .slice(start, start + RUN)
      .sort(compare)
      .forEach((position, index) => (from[start + index] = position))
    if (isPauseDue(RUN)) yield
  }
  let merged = from.slice()
  for (let width = compare ? RUN : 1; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const middle = Math.min(start + width, length)
      const end = Math.min(middle + width, length)
      for (let left = start, right = middle, to = start; to < end; to++) {
        // The left one goes first unless the right one is less, which keeps the sort stable.
        let takesRight = left === middle
        if (!takesRight && right < end) {
          takesRight = compare
            ? compare(from[right], from[left]) < 0
            : isTruthy((yield ask(ranks[from[right]], LESS, [ranks[from[left]]]))[0] ?? NIL)
        }
        merged[to] = takesRight ? from[right++] : from[left++]
        if (isPauseDue()) yield
      }
    }
    ;[from, merged] = [merged, from]
  }
  return from
}
