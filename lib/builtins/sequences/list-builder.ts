// Making a list from a sequence, as `map`, `filter` and `collect` do. It has a loop of its own: see walk.ts.

import { allocate, checkCount, meter, SIZE } from '../../base/meter.js'
import { SUSPEND, type Answer, type Result, type Settled } from '../../runtime/machine.js'
import { after, resumable } from '../../runtime/continuation.js'
import type { Block } from '../../values/handles.js'
import { NIL } from '../../values/message.js'
import { joiningLists } from '../../values/record/changes.js'
import { EMPTY, listOf, type GabRecord } from '../../values/record/record.js'
import type { Value } from '../../values/value.js'
import { recordCursor, type Cursor } from './cursors.js'
import { callOn, walk, type Walker } from './walk.js'

const MIN_AHEAD = 2 ** 13
const MAX_AHEAD = 2 ** 20

/** What goes into the list for a step, if anything does. */
type Pick = (answer: Answer, step: Cursor) => Value | undefined

/** `start`, and then what `pick` makes of each step and the block's answer to it. With no block, the step answers. */
export function buildList(sequence: Value, block: Block | undefined, pick: Pick, start: GabRecord = EMPTY): Result {
  const cursor = recordCursor(sequence)
  const gathering = new ListBuilder(block, pick, start, roomFor(cursor?.expected ?? 0))
  return cursor ? gathering.from(cursor) : walk(sequence, gathering)
}

/**
 * To fill a long array is several times as fast as to grow one, so room is taken ahead. That is not metered, and so is
 * not done under a limit on bytes.
 */
function roomFor(count: number): Value[] {
  if (!(count >= MIN_AHEAD) || meter.hasAllocationLimit || meter.memory) return []
  const length = Math.min(Math.ceil(count), MAX_AHEAD)
  meter.account?.needRoom(SIZE.slot * length)
  const values = new Array<Value>(length)
  // The engine then keeps all such arrays in one form.
  values[0] = NIL
  return values
}

class ListBuilder implements Walker {
  private count = 0

  constructor(
    private readonly block: Block | undefined,
    private readonly pick: Pick,
    private readonly start: GabRecord,
    private readonly values: Value[],
  ) {}

  visit(step: Cursor): Settled {
    return this.block === undefined ? step.first : callOn(this.block, step)
  }

  use(answer: Answer, step: Cursor): void {
    const value = this.pick(answer, step)
    if (value === undefined) return
    allocate(SIZE.slot)
    this.values[this.count++] = value
    checkCount(this.count)
  }

  finish(): Result {
    if (this.count < this.values.length) this.values.length = this.count
    const list = listOf(this.values)
    return this.start.size === 0 ? list : resumable(joiningLists(this.start, list))
  }

  gathered(): unknown {
    return this.values
  }

  /** `walk`, for a cursor that never waits. */
  from(cursor: Cursor): Result {
    while (cursor.advance() === true) {
      const answer = this.visit(cursor)
      if (typeof answer === 'symbol' && answer === SUSPEND) return this.later(cursor, true)
      this.use(answer, cursor)
      if (--meter.fuel < 0) return this.later(cursor, false)
    }
    return this.finish()
  }

  private later(cursor: Cursor, isVisiting: boolean): Result {
    return after(
      SUSPEND,
      (answer) => {
        if (isVisiting) this.use(answer, cursor)
        return this.from(cursor)
      },
      this.values,
    )
  }
}
