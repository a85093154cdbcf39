// Positions in strings, binaries and records: negative ones count from the end.

import { mismatch } from '../../base/errors.js'
import { NIL } from '../../values/message.js'
import { optional } from '../../values/parameters.js'
import { types, type Parameter } from '../../values/types.js'

/** `nil:` is the start. */
const aStart: Parameter<number | null> = {
  description: types.number.description,
  read: (argument) => (argument === NIL ? null : types.number.read(argument)),
}

/** The parameters of `slice(end)` and `slice(from end)`. */
export const SLICE = [aStart, optional(types.number, null)] as const

/** The positions that those name, in order and in range. */
export function sliceBounds(first: number | null, second: number | null, size: number): [from: number, end: number] {
  const end = second ?? first
  if (end === null) throw mismatch('needs a number for where to end, but got nil:')
  const from = second === null ? 0 : clamp(first ?? 0, size)
  return [from, Math.max(from, clamp(end, size))]
}

/** The position that `index` names, if there is one. */
export function positionOf(index: number, size: number): number | undefined {
  const position = index < 0 ? index + size : index
  return Number.isInteger(position) && position >= 0 && position < size ? position : undefined
}

function clamp(index: number, size: number): number {
  const whole = Math.trunc(index) || 0
  return whole < 0 ? Math.max(0, whole + size) : Math.min(whole, size)
}
