// The engine joins two strings without copying, and copies when the result is first read. So a join
// leaves a debt, which the first reader pays. Strings have no identity, so debts go by length.

import { remembered } from '../base/memo.js'
import { allocate, meter, scan, SIZE } from '../base/meter.js'

/** Copying a shorter string takes no longer than a step or two. */
const LONG = 2 ** 12
const HUGE = 2 ** 20

const unflattened = (): Map<number, number> => new Map()

export function joinText(left: string, right: string): string {
  const length = left.length + right.length
  // Whoever keeps the result can make it whole, so the limit counts all of it.
  allocate(meter.hasAllocationLimit ? length : 2 * SIZE.item)
  if (left.length >= HUGE && right.length >= HUGE) meter.account?.needRoom(length)
  return markUnflattened(left + right)
}

/** Notes that `text` may be in pieces. */
export function markUnflattened(text: string): string {
  if (text.length >= LONG) {
    const owed = remembered(unflattened)
    owed.set(text.length >> 6, (owed.get(text.length >> 6) ?? 0) + 1)
  }
  return text
}

/** Call before reading any of `text` without paying for all of it. */
export function payToFlatten(text: string): string {
  if (text.length >= LONG) payForCopy(text.length)
  return text
}

function payForCopy(length: number): void {
  const owed = remembered(unflattened)
  const count = owed.get(length >> 6)
  if (count === undefined) return
  if (count === 1) owed.delete(length >> 6)
  else owed.set(length >> 6, count - 1)
  scan(length)
  meter.account?.needRoom(2 * length)
}

/** The engine's own copy of a short text, as it keeps for a property's name. Two such are compared at a glance. */
export function internalized(text: string): string {
  return text.length > 64 ? text : Object.keys({ [text]: 0 })[0]
}
