// Positions in strings, binaries and records: negative ones count from the end.

import { optional } from '../../values/parameters.js'
import { types } from '../../values/types.js'

/** The parameters of `slice(end)` and `slice(from end)`. */
export const SLICE = [types.number, optional(types.number, null)] as const

/** The positions that those name, in order and in range. */
export function stretch(first: number, second: number | null, size: number): [from: number, end: number] {
  const from = second === null ? 0 : clamp(first, size)
  return [from, Math.max(from, clamp(second ?? first, size))]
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
