// The left side of `=` or `=>` at run time: which frame slots get which values.

import { NIL } from '../values/message.js'
import { listOf, recordOf } from '../values/record/record.js'
import type { Value } from '../values/value.js'

export interface Pattern {
  readonly slots: readonly number[]
  /** Which of them gathers the rest: a list for the mark `*`, a record for `**`. */
  readonly rest: { readonly index: number; readonly mark: string } | undefined
}

/** Binds `values` from `start` on. */
export function bind({ slots, rest }: Pattern, frame: Value[], values: readonly Value[], start = 0): void {
  const before = rest === undefined ? slots.length : rest.index
  for (let index = 0; index < before; index++)
    frame[slots[index]] = start + index < values.length ? values[start + index] : NIL
  if (rest === undefined) return

  if (start > 0) values = values.slice(start)
  const restEnd = Math.max(before, values.length - (slots.length - before - 1))
  for (let index = before + 1; index < slots.length; index++)
    frame[slots[index]] = values[restEnd + index - before - 1] ?? NIL
  const gathered = values.slice(before, rest.mark === '*' ? restEnd : restEnd - ((restEnd - before) % 2))
  frame[slots[before]] = rest.mark === '*' ? listOf(gathered) : recordOf(gathered)
}
