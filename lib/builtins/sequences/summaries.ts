// Summing up a sequence: as a number, as groups, or as text.

import { mismatch } from '../../base/errors.js'
import { allocate, allocateText, checkCount, SIZE } from '../../base/meter.js'
import { isPauseDue, type Work } from '../../base/work.js'
import { VISITS_ITEMS } from '../../runtime/builtin.js'
import { after, resumable } from '../../runtime/continuation.js'
import { firstOf, selectorOf, type Answer, type Result, type Settled } from '../../runtime/machine.js'
import { ask } from '../../runtime/send.js'
import { markUnflattened } from '../../text/ropes.js'
import type { Block } from '../../values/handles.js'
import { aNumber } from '../../values/long-integer.js'
import { isTruthy, NIL } from '../../values/message.js'
import { takes } from '../../values/parameters.js'
import { asTable, GabRecord, listOf, RecordBuilder } from '../../values/record/record.js'
import { asText, brief, showingContainers } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define } from '../define.js'
import { aBlockOrNone, aSequence, by, FOR_SEQUENCES, withItems } from './everyday.js'
import { PLUS } from './reducers.js'
import { callOn, walk } from './walk.js'

export const summaryBuiltins = define(aSequence, FOR_SEQUENCES, {
  /** The sum of the items, or of `f`'s answers; 0 for none. Your own type can be summed if it has a `+`. @ours */
  'sum(f(item key)?) => total': { access: VISITS_ITEMS, body: takes([aBlockOrNone], sum) },
  /** How many items `f` likes. @ours */
  'count(f(item key)) => number': {
    access: VISITS_ITEMS,
    body: takes([types.block], (self, test) => {
      let count = 0
      return walk(self, {
        visit: by(test),
        use: (answer) => void (count += isTruthy(firstOf(answer)) ? 1 : 0),
        finish: () => count,
      })
    }),
  },
  /** A list of items under each of `f`'s answers, in the order that they came. @ours */
  'group_by(f(item key)) => record': {
    access: { reads: 'items', answers: 'other' },
    body: takes([types.block], groupBy),
  },
  /** How often each item comes, or each of `f`'s answers. To rank them, first `map` each count and key to a record: if the keys are 0, 1, 2 … this is a list, which `sort` renumbers. @ours */
  'tally(f(item key)?) => counts': { access: VISITS_ITEMS, body: takes([aBlockOrNone], tally) },
  /** The items' `to\string`, with `separator` between them. @ours */
  'join_with(separator) => string': takes([types.string], (self, separator) =>
    withItems(self, (list) => resumable(joiningWith(list, separator))),
  ),
})

function sum(sequence: Value, block: Block | null): Result {
  const plus = selectorOf(PLUS)
  let total: Value | undefined
  const add = (answer: Answer): Settled => {
    const term = firstOf(answer)
    if (typeof term === 'number' && typeof total !== 'object') {
      const before = (total as number | undefined) ?? 0
      const quick = plus.builtinForNumbers ? before + term : plus.betweenNumbers?.(before, term)
      if (quick !== undefined) return quick
    }
    // `+` would join strings and lists, which nobody means by a sum.
    if (!aNumber.test(term) && (plus.lookUp(term) === undefined || plus.isBuiltinFor(term)))
      throw mismatch(
        `needs numbers, but got ${brief(term)}`,
        term instanceof GabRecord ? 'say what to add up: sum(row => row.amount)' : undefined,
      )
    return total === undefined ? term : ask(total, PLUS, [term])
  }
  return walk(sequence, {
    visit(step): Settled {
      const term = block === null ? step.first : callOn(block, step)
      const isPlain = typeof term === 'number' && typeof total === 'number' && plus.builtinForNumbers
      return isPlain ? (total as number) + term : (after(term, add) as Settled)
    },
    use: (answer) => void (total = firstOf(answer)),
    finish: () => total ?? 0,
    gathered: () => [total],
  })
}

function groupBy(sequence: Value, block: Block): Result {
  const record = new RecordBuilder()
  const groups: Value[][] = []
  return walk(sequence, {
    visit: by(block),
    use(answer, step): void {
      const position = record.place(firstOf(answer))
      if (position === groups.length) record.row[groups.push([]) - 1] = NIL
      allocate(SIZE.item)
      checkCount(groups[position].push(step.first))
    },
    finish() {
      groups.forEach((items, position) => (record.row[position] = listOf(items)))
      return asTable(record.finish())
    },
    gathered: () => [record, groups],
  })
}

function tally(sequence: Value, block: Block | null): Result {
  const counts = new RecordBuilder()
  const { row } = counts
  const use = (answer: Answer): void => {
    const position = counts.place(firstOf(answer))
    row[position] = position < row.length ? (row[position] as number) + 1 : 1
  }
  return walk(sequence, { visit: by(block), use, finish: () => asTable(counts.finish()), gathered: () => counts })
}

function* joiningWith(list: GabRecord, separator: string): Work<string> {
  const items = list.values()
  let text = ''
  for (let start = 0; start < items.length; start += 1024) {
    const pieces = (yield* showingContainers(items.slice(start, start + 1024))).map(asText)
    allocateText(pieces.reduce((length, piece) => length + piece.length + separator.length, 0))
    text += (start > 0 ? separator : '') + pieces.join(separator)
    if (isPauseDue(1024)) yield
  }
  return markUnflattened(text)
}
