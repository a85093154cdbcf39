// `sort`. Numbers, strings and messages are sorted by the engine; anything else by sending `<`, which may wait.

import { allocate, SIZE, spend } from '../../base/meter.js'
import { ask, call } from '../../runtime/calls.js'
import { selectorOf } from '../../runtime/machine.js'
import type { Steps } from '../../runtime/pending.js'
import { compareText } from '../../text/search.js'
import type { Block } from '../../values/handles.js'
import { intern, isTruthy, Message, NIL } from '../../values/message.js'
import { listOf, recordOf, type GabRecord } from '../../values/record.js'
import type { Value } from '../../values/value.js'

const LESS = intern('<')

/** A list is sorted by its values, any other record by its keys. */
export function* sortRecord(record: GabRecord, by: Block | null): Steps {
  allocate(3 * SIZE.slot * record.size)
  const values = record.values()
  const subjects = record.isList ? values : record.keys()
  const ranks = by ? ([] as Value[]) : subjects
  if (by) for (const subject of subjects) ranks.push((yield call(by, subject))[0] ?? NIL)

  const positions = ranks.map((_, index) => index)
  const compare = directComparison(ranks)
  const order = compare ? positions.sort(compare) : yield* mergeSort(positions, ranks)
  return record.isList
    ? listOf(order.map((index) => values[index]))
    : recordOf(order.flatMap((index) => [subjects[index], values[index]]))
}

/** Compares positions in `ranks` without sending anything, if that gives the same order. */
function directComparison(ranks: readonly Value[]): ((a: number, b: number) => number) | undefined {
  const less = selectorOf(LESS)
  if (ranks.every((rank) => typeof rank === 'number') && less.builtinForNumbers) {
    return (a, b) => (spend(1), ranks[a] < ranks[b] ? -1 : ranks[b] < ranks[a] ? 1 : 0)
  }
  const areStrings = ranks.every((rank) => typeof rank === 'string') && less.isBuiltinFor('')
  if (!areStrings && !ranks.every((rank) => rank instanceof Message && less.lookUp(rank) === undefined))
    return undefined
  const texts = ranks.map((rank) => (rank instanceof Message ? rank.name : (rank as string)))
  return (a, b) => (spend(1), compareText(texts[a], texts[b]))
}

function* mergeSort(positions: number[], ranks: readonly Value[]): Steps<number[]> {
  let from = positions
  for (let width = 1; width < positions.length; width *= 2) {
    const merged: number[] = []
    for (let start = 0; start < from.length; start += 2 * width) {
      const middle = Math.min(start + width, from.length)
      const end = Math.min(middle + width, from.length)
      for (let left = start, right = middle; left < middle || right < end;) {
        // The left one goes first unless the right one is less, which keeps the sort stable.
        const takesRight =
          left === middle ||
          (right < end && isTruthy((yield ask(ranks[from[right]], LESS, [ranks[from[left]]]))[0] ?? NIL))
        merged.push(takesRight ? from[right++] : from[left++])
      }
    }
    from = merged
  }
  return from
}
