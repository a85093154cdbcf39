// The left side of `=` or `=>` at run time: which frame slots get which values.

import { NIL } from '../values/message.js'
import { listOf, recordOf } from '../values/record.js'
import type { Value } from '../values/value.js'

export interface Rest {
  /** Its position among the names. */
  readonly index: number
  /** `*` gathers a list, `**` a record. */
  readonly mark: string
}

export interface Pattern {
  readonly slots: readonly number[]
  readonly rest: Rest | undefined
}

export function bind({ slots, rest }: Pattern, frame: Value[], values: readonly Value[]): void {
  const before = rest?.index ?? slots.length
  for (let index = 0; index < before; index++) frame[slots[index]] = values[index] ?? NIL
  if (rest === undefined) return

  const restEnd = Math.max(before, values.length - (slots.length - before - 1))
  for (let index = before + 1; index < slots.length; index++)
    frame[slots[index]] = values[restEnd + index - before - 1] ?? NIL
  const gathered = values.slice(before, rest.mark === '*' ? restEnd : restEnd - ((restEnd - before) % 2))
  frame[slots[before]] = rest.mark === '*' ? listOf(gathered) : recordOf(gathered)
}
