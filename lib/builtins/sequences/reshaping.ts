// Making a new list of a sequence's items.

import { allocate, allocateText, checkCount, SIZE, spend } from '../../base/meter.js'
import { isPauseDue, type Work } from '../../base/work.js'
import { KEEPS_ITEMS, VISITS_ITEMS } from '../../runtime/builtin.js'
import { after, resumable } from '../../runtime/continuation.js'
import { arithmetic, firstOf, selectorOf, type Answer, type Result, type Settled } from '../../runtime/machine.js'
import type { Block } from '../../values/handles.js'
import { nearestTo } from '../../values/long-integer.js'
import { NIL } from '../../values/message.js'
import { check, parameter, takes, wholeNumberFrom } from '../../values/parameters.js'
import { slicingRecord } from '../../values/record/changes.js'
import { asTable, EMPTY, GabRecord, listOf, RecordBuilder } from '../../values/record/record.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define } from '../define.js'
import { aList } from '../records/ordering.js'
import { sortRecord } from '../records/sorting.js'
import { hasBuiltinSteps, INIT } from './cursors.js'
import { aBlockOrNone, aSequence, by, FOR_SEQUENCES, isKeyed, withItems } from './everyday.js'
import { buildList } from './list-builder.js'
import { boundsOf } from './ranges.js'
import { walk } from './walk.js'

const aStride = parameter<number>('a finite number other than 0', (value) => Number.isFinite(value) && value !== 0)
const aPair = parameter<GabRecord>('a list of a key and a value', (value) => aList.read(value)?.size === 2)

export const reshapingBuiltins = define(aSequence, FOR_SEQUENCES, {
  /** The items, last first. A string gives a string. @ours */
  'reverse => [item]': (self) =>
    withItems(self, (list) => {
      const items = list.values().reverse()
      if (typeof self !== 'string') return listOf(items)
      allocateText(self.length)
      return items.join('')
    }),
  /** The first of each set of equal items, or of those for which `f` answers the same. @ours */
  'unique(f(item key)?) => [item]': {
    access: KEEPS_ITEMS,
    body: takes([aBlockOrNone], (self, block) => {
      const seen = new RecordBuilder()
      const isNew = (key: Value): boolean => seen.place(key) === seen.row.length && seen.row.push(NIL) > 0
      const items = buildList(self, block ?? undefined, (answer, step) =>
        isNew(firstOf(answer)) ? step.first : undefined,
      )
      return after(items as Settled, (list) => list, seen)
    }),
  },
  /** The items, with those that are lists, ranges or the like spread out, one level deep. @ours */
  'flatten => list': (self) => flatMap(self, null),
  /** `map`, and then `flatten`. @ours */
  'flat_map(f(item key)) => [value]': { access: VISITS_ITEMS, body: takes([types.block], flatMap) },
  /** Lists of `size` items each. The last may be shorter. @ours */
  'chunks(size) => list': takes([wholeNumberFrom(1)], (self, size) =>
    withItems(self, (list) => {
      const items = list.values()
      return listOf(
        Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
          listOf(items.slice(index * size, (index + 1) * size)),
        ),
      )
    }),
  ),
  /** Every `count`th item, from the first. A range may go by a fraction, or down from its start. @ours */
  'step(count) => [item]': takes([aStride], (self, count) => {
    const range = self instanceof GabRecord && hasBuiltinSteps(self) ? boundsOf(self) : undefined
    if (range) return resumable(steppingThrough(range, count))
    check(wholeNumberFrom(1), count, 1)
    let position = 0
    return buildList(self, undefined, (item) => (position++ % count === 0 ? firstOf(item) : undefined))
  }),
  /** For lists as rows, their columns, as many as the shortest row has. `[xs ys].transpose` pairs two lists up. @ours */
  'transpose => [list]': (self) => withItems(self, (rows) => resumable(transposing(rows))),
  /** A record of the items, each of which is a list of a key and a value. @ours */
  'to\\record => record': (self) => {
    const record = new RecordBuilder()
    const use = (item: Answer): void =>
      record.set(...(check(aPair, firstOf(item), 'each item').valueList() as [Value, Value]))
    return walk(self, { visit: by(null), use, finish: () => asTable(record.finish()), gathered: () => record })
  },
  /** All but the first `count` items. @ours */
  'drop(count) => [item]': takes([wholeNumberFrom(0)], (self, count) =>
    withItems(self, (list) => (count >= list.size ? EMPTY : resumable(slicingRecord(list, count, list.size)))),
  ),
  /** As `sort`, but the greatest first. `nan` and `nil:` still go last. @ours */
  'sort_desc(f(item)?) => record': {
    access: KEEPS_ITEMS,
    body: takes([aBlockOrNone], (self, block) => {
      const sort = (record: GabRecord): Result => resumable(sortRecord(record, block, true))
      return isKeyed(self) && hasBuiltinSteps(self) ? sort(self) : withItems(self, sort)
    }),
  },
})

function* steppingThrough({ from, to }: { from: number; to: number }, stride: number): Work<GabRecord> {
  const { add, multiply } = arithmetic()
  const numbers: Value[] = []
  for (let index = 0; ; index++) {
    // To add the stride again and again would add up its error too.
    const number = nearestTo(add(from, multiply(index, stride)))
    if (!(stride > 0 ? number <= to : number >= to)) return listOf(numbers)
    spend(1)
    allocate(2 * SIZE.item)
    checkCount(numbers.push(number))
    if (isPauseDue()) yield
  }
}

function* transposing(list: GabRecord): Work<GabRecord> {
  const rows = list.values().map((row) => check(aList, row, 'each item'))
  const width = rows.reduce((least, row) => Math.min(least, row.size), rows.length > 0 ? Infinity : 0)
  const columns: Value[] = []
  for (let index = 0; index < width; index++) {
    columns.push(listOf(rows.map((row) => row.get(index) as Value)))
    if (isPauseDue(rows.length)) yield
  }
  return listOf(columns)
}

function flatMap(sequence: Value, block: Block | null): Result {
  const partOf = by(block)
  const items: Value[] = []
  const add = (item: Value): void => {
    allocate(SIZE.slot)
    checkCount(items.push(item))
  }
  const spread = (answer: Answer): Result => {
    const part = firstOf(answer)
    if (isSpread(part))
      return walk(part, {
        visit: by(null),
        use: (item) => add(firstOf(item)),
        finish: () => NIL,
        gathered: () => [part],
      })
    add(part)
    return NIL
  }
  return walk(sequence, {
    visit: (step) => after(partOf(step), spread) as Settled,
    use: () => false,
    finish: () => listOf(items),
    gathered: () => items,
  })
}

/** A string, a shape, a channel or a record with keys is more likely meant as one item. */
function isSpread(value: Value): boolean {
  if (typeof value !== 'object' || value.kind === 'shape' || value.kind === 'channel') return false
  return selectorOf(INIT).lookUp(value) !== undefined && !(isKeyed(value) && hasBuiltinSteps(value))
}
