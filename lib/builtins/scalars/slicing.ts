// Positions in strings, binaries and records: negative ones count from the end.

import type { Result } from '../../runtime/machine.js'
import { optional, takes, type Checked } from '../../values/parameters.js'
import { types } from '../../values/types.js'

/** The `slice(end)` and `slice(from end)` of a receiver. `cut` gets positions that are in order and in range. */
export function slicing<Self>(
  sizeOf: (self: Self) => number,
  cut: (self: Self, from: number, end: number) => Result,
): Checked<Self, Result> {
  return takes([types.number, optional(types.number, null)], (self, first, second) => {
    const size = sizeOf(self)
    const from = second === null ? 0 : clamp(first, size)
    return cut(self, from, Math.max(from, clamp(second ?? first, size)))
  })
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
