// The loop behind every sequence builtin. It can stop at any step, to wait or to let other fibers have a turn. A
// generator would read better, but is several times as slow.
//
// `reduce` (below) and the builtins that make a list (list-builder.ts) have loops of their own. One loop for all three
// was measured at 44% slower.

import { meter } from '../../base/meter.js'
import { call, callWith } from '../../runtime/calls.js'
import { append, firstOf, SUSPEND, type Answer, type Result, type Settled } from '../../runtime/machine.js'
import { after } from '../../runtime/continuation.js'
import type { Block } from '../../values/handles.js'
import type { Value } from '../../values/value.js'
import { recordCursor, WaitingCursor, withCursor, type Cursor } from './cursors.js'

export interface Walker {
  /** Does the work for one step, which may wait. */
  visit(step: Cursor): Settled
  /** Gets what `visit` answered. Answer `true` to stop early. */
  use(answer: Answer, step: Cursor): boolean | void
  /** What the builtin answers. */
  finish(): Result
  /** What it has gathered so far, for the memory limit. */
  gathered?(): unknown
}

export function walk(sequence: Value, walker: Walker): Result {
  const cursor = recordCursor(sequence)
  return cursor ? loop(cursor, walker, false) : withCursor(sequence, (other) => loop(other, walker, false))
}

/** `reduce` with a block. It is the hottest loop of all, so it has one of its own where no step has to be waited for. */
export function foldWith(sequence: Value, block: Block, start: Value, finish: (accumulator: Value) => Result): Result {
  const cursor = recordCursor(sequence)
  return cursor
    ? foldLoop(cursor, block, start, finish)
    : withCursor(sequence, (other) => foldOver(other, block, start, finish))
}

function foldOver(cursor: Cursor, block: Block, start: Value, finish: (accumulator: Value) => Result): Result {
  if (!(cursor instanceof WaitingCursor)) return foldLoop(cursor, block, start, finish)
  let accumulator = start
  const use = (answer: Answer): void => void (accumulator = firstOf(answer))
  return loop(
    cursor,
    {
      visit: (step) => callOn(block, step, accumulator),
      use,
      finish: () => finish(accumulator),
      gathered: () => [accumulator],
    },
    false,
  )
}

/** Calls `block` with a step's values, after `accumulator` if there is one. */
export function callOn(block: Block, step: Cursor, accumulator?: Value): Settled {
  if (step.all !== undefined)
    return callWith(block, accumulator === undefined ? step.all : append([accumulator], step.all))
  return accumulator === undefined
    ? call(block, step.first, step.second)
    : call(block, accumulator, step.first, step.second)
}

function loop(cursor: Cursor, walker: Walker, hasStep: boolean): Result {
  for (; ; hasStep = false) {
    const more = hasStep || cursor.advance()
    if (more !== true) return more ? afterAdvancing(cursor as WaitingCursor, walker) : walker.finish()
    const answer = walker.visit(cursor)
    if (typeof answer === 'symbol' && answer === SUSPEND) return afterVisiting(cursor, walker)
    if (walker.use(answer, cursor) === true) return walker.finish()
    if (--meter.fuel < 0) return afterResting(cursor, walker)
  }
}

function foldLoop(cursor: Cursor, block: Block, accumulator: Value, finish: (accumulator: Value) => Result): Result {
  while (cursor.advance() === true) {
    const answer = call(block, accumulator, cursor.first, cursor.second)
    if (typeof answer === 'symbol' && answer === SUSPEND) return afterFolding(cursor, block, finish)
    accumulator = firstOf(answer)
    meter.fuel--
  }
  return finish(accumulator)
}

// These are apart from the loops so that those hold no closures, which would move their variables to the heap.

function afterFolding(cursor: Cursor, block: Block, finish: (accumulator: Value) => Result): Result {
  return after(SUSPEND, (answer) => foldLoop(cursor, block, firstOf(answer), finish), cursor)
}

function afterAdvancing(cursor: WaitingCursor, walker: Walker): Result {
  return after(
    SUSPEND,
    (answer) => (cursor.arrive(answer) ? loop(cursor, walker, true) : walker.finish()),
    heldBy(cursor, walker),
  )
}

function afterVisiting(cursor: Cursor, walker: Walker): Result {
  return after(
    SUSPEND,
    (answer) => (walker.use(answer, cursor) === true ? walker.finish() : loop(cursor, walker, false)),
    heldBy(cursor, walker),
  )
}

function afterResting(cursor: Cursor, walker: Walker): Result {
  return after(SUSPEND, () => loop(cursor, walker, false), heldBy(cursor, walker))
}

function heldBy(cursor: Cursor, walker: Walker): unknown {
  return meter.memory && [cursor, walker.gathered?.()]
}
