// Meters string concatenation. The JavaScript engine joins two strings without copying, as a rope, and flattens the
// rope by copying when it is first read. So a join is recorded as a string that is not yet flattened, and its first
// reader is charged for the copy. Strings have no identity to use as a key, so they are recorded by approximate length.

import { remembered } from '../base/memo.js'
import { allocate, LONG_TEXT, meter, scan, SIZE } from '../base/meter.js'

const HUGE = 2 ** 20
/** What a rope holds for each join, with a short string that was joined on. */
export const BYTES_PER_PIECE = 64

const unflattened = (): Map<number, number> => new Map()

export function joinText(left: string, right: string): string {
  const length = left.length + right.length
  // The result may be flattened at any later time, so an allocation limit is charged for its full length.
  // So is a memory limit, unless the string is long enough for it to watch.
  const isChargedWhole = meter.hasAllocationLimit || (meter.memory && length < LONG_TEXT)
  allocate(isChargedWhole ? length : meter.memory ? BYTES_PER_PIECE : 2 * SIZE.item)
  if (left.length >= HUGE && right.length >= HUGE) meter.account?.needRoom(length)
  return markUnflattened(left + right)
}

/** Records that `text` may be a rope that is not yet flattened. */
export function markUnflattened(text: string): string {
  if (text.length >= LONG_TEXT) {
    meter.memory?.noteJoined(text.length)
    const owed = remembered(unflattened)
    owed.set(text.length >> 6, (owed.get(text.length >> 6) ?? 0) + 1)
  }
  return text
}

export function mayBeRope(text: string): boolean {
  return text.length >= LONG_TEXT && remembered(unflattened).has(text.length >> 6)
}

/** Charges for flattening `text`, if that is still due. Call this before a read that is charged for only part of it. */
export function payToFlatten(text: string): string {
  if (text.length >= LONG_TEXT) payForCopy(text.length)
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

/** Interns a short string in the engine by using it as a property name. Interned strings compare by pointer. */
export function internalized(text: string): string {
  return text.length > 64 ? text : Object.keys({ [text]: 0 })[0]
}
