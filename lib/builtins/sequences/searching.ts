// Looking through a sequence for one value. Each stops as soon as its answer is known.

import { mismatch } from '../../base/errors.js'
import { PICKS_ITEM, VISITS_ITEMS } from '../../runtime/builtin.js'
import { after } from '../../runtime/continuation.js'
import { firstOf, selectorOf, type Answer, type Result, type Settled } from '../../runtime/machine.js'
import { ask } from '../../runtime/send.js'
import { search } from '../../text/search.js'
import { equal } from '../../values/equality.js'
import type { Block } from '../../values/handles.js'
import { bool, isTruthy, NIL, TRUE } from '../../values/message.js'
import { check, takes } from '../../values/parameters.js'
import { brief } from '../../values/show.js'
import { types } from '../../values/types.js'
import { kindOf, type Value } from '../../values/value.js'
import { define } from '../define.js'
import { EQUALS } from '../general.js'
import { lateness, LESS, quickOrder, sendLess } from '../records/ordering.js'
import { withGraphemes } from '../scalars/strings.js'
import type { Cursor } from './cursors.js'
import { aBlockOrNone, aSequence, by, FOR_SEQUENCES, plainList } from './everyday.js'
import { walk, type Walker } from './walk.js'

export const searchingBuiltins = define(aSequence, FOR_SEQUENCES, {
  /** Whether an item is `==` to `value`. For a string, whether `value` is a part of it. @ours */
  'includes(value) => boolean': takes([types.any], (self, value) =>
    positionIn(self, value, (index) => bool(index !== NIL)),
  ),
  /** The position of the first such item or part, or `nil:`. @ours */
  'index_of(value) => number | nil:': takes([types.any], (self, value) =>
    positionIn(self, value, (index) =>
      typeof self === 'string' && index !== NIL
        ? withGraphemes(self, (graphemes) => graphemes.indexAt(index as number))
        : index,
    ),
  ),
  /** The first item, or `nil:`. @ours */
  'head => item': (self) => firstWhere(self, () => TRUE),
  /** The last item, or `nil:`. @ours */
  'last => item': last,
  /** The first item that `f` likes, or `nil:`. @ours */
  'find(f(item key)) => item': {
    access: PICKS_ITEM,
    body: takes([types.block], (self, test) => firstWhere(self, by(test))),
  },
  /** The position of that item, or `nil:`. @ours */
  'find_index(f(item key)) => number | nil:': {
    access: VISITS_ITEMS,
    body: takes([types.block], (self, test) => positionWhere(self, by(test), (position) => position)),
  },
  /** The first of the least items, by `f`'s answers if it is given; or `nil:`. @ours */
  'min(f(item key)?) => item': {
    access: PICKS_ITEM,
    body: takes([aBlockOrNone], (self, block) => extreme(self, block, false)),
  },
  /** The first of the greatest. @ours */
  'max(f(item key)?) => item': {
    access: PICKS_ITEM,
    body: takes([aBlockOrNone], (self, block) => extreme(self, block, true)),
  },
})

function firstWhere(sequence: Value, visit: Walker['visit']): Result {
  let item: Value = NIL
  const use = (answer: Answer, step: Cursor): boolean => {
    const isFound = isTruthy(firstOf(answer))
    if (isFound) item = step.first
    return isFound
  }
  return walk(sequence, { visit, use, finish: () => item })
}

function last(sequence: Value): Result {
  const list = plainList(sequence)
  if (list) return list.get(list.size - 1) ?? NIL
  let item: Value = NIL
  return walk(sequence, {
    visit: by(null),
    use: (answer) => void (item = firstOf(answer)),
    finish: () => item,
    gathered: () => [item],
  })
}

/** For a string, `next` gets an offset in its UTF-16 units. */
function positionIn(sequence: Value, wanted: Value, next: (position: Value) => Result): Result {
  if (typeof sequence === 'string') {
    const offset = search(sequence, check(types.string, wanted, 1))
    return next(offset < 0 ? NIL : offset)
  }
  const isBuiltin = selectorOf(EQUALS).isUntouched
  return positionWhere(
    sequence,
    ({ first }) => (isBuiltin ? bool(equal(first, wanted)) : ask(first, EQUALS, [wanted])),
    next,
  )
}

function positionWhere(sequence: Value, visit: Walker['visit'], next: (position: Value) => Result): Result {
  let position = -1
  let isFound = false
  return walk(sequence, {
    visit,
    use(answer) {
      position++
      isFound = isTruthy(firstOf(answer))
      return isFound
    },
    finish: () => next(isFound ? position : NIL),
  })
}

/** A `nan` wins, as in arithmetic. A `nil:` is refused: skipping it would hide that a value is missing. */
function extreme(sequence: Value, block: Block | null, wantsGreatest: boolean): Result {
  const less = selectorOf(LESS)
  const rankOf = by(block)
  let best: Value = NIL
  let bestRank: Value | undefined
  let rank: Value
  const beatsBest = (answer: Answer): Settled => {
    rank = firstOf(answer)
    if (lateness(rank, less) > 0) {
      if (rank === NIL) throw mismatch('cannot compare nil:', 'leave it out first, with filter')
      return bool(!Number.isNaN(bestRank))
    }
    if (bestRank === undefined || Number.isNaN(bestRank)) return bool(bestRank === undefined)
    const [a, b] = wantsGreatest ? [bestRank, rank] : [rank, bestRank]
    const order = quickOrder(a, b, less)
    if (order === undefined && less.version === 0 && kindOf(a) !== kindOf(b))
      throw mismatch(`cannot compare ${brief(bestRank)} with ${brief(rank)}`)
    return order === undefined ? sendLess(a, b) : bool(order < 0)
  }
  return walk(sequence, {
    visit: (step) => after(rankOf(step), beatsBest) as Settled,
    use(answer, step): void {
      if (isTruthy(firstOf(answer))) [best, bestRank] = [step.first, rank]
    },
    finish: () => best,
    gathered: () => [best, bestRank, rank],
  })
}
