// Equality in which the order of keys counts only in lists.

import { allocate, SIZE, spend } from '../../base/meter.js'
import { isPauseDue, type Work } from '../../base/work.js'
import { twinOf } from '../../hints/misses.js'
import { Box } from '../../values/box.js'
import { equal } from '../../values/equality.js'
import { ForeignType } from '../../values/foreign.js'
import { FALSE, Message, NIL, TRUE } from '../../values/message.js'
import { GabRecord } from '../../values/record/record.js'
import type { Value } from '../../values/value.js'

/** Two JSON documents may well differ in that one has `"true"` where the other has `true`. */
const STAND_FOR_DATA = new Set<Value>([TRUE, FALSE, NIL])

/**
 * With `acrossKinds`, a string also counts as the message of that name, as a key and as a value, and any
 * two instances of a class with no key count as equal.
 */
export function* comparingLoosely(first: Value, second: Value, acrossKinds: boolean): Work<boolean> {
  const pending = [first, second]
  let met: Map<GabRecord, Set<GabRecord>> | undefined
  while (pending.length > 0) {
    const b = pending.pop() as Value
    const a = pending.pop() as Value
    if (!(a instanceof GabRecord && b instanceof GabRecord) || a === b) {
      if (!equal(a, b) && !(acrossKinds && mayBeMeantAsEqual(a, b))) return false
      continue
    }
    if (a.size !== b.size) return false
    met ??= new Map()
    const partners = met.get(a) ?? new Set()
    if (partners.has(b)) continue
    met.set(a, partners.add(b))
    spend(4 * a.size)
    allocate(SIZE.pair)
    for (const [key, value] of a) {
      const other = b.get(key) ?? (acrossKinds ? b.get(twinOf(key) ?? key) : undefined)
      if (other === undefined) return false
      pending.push(value, other)
      if (isPauseDue()) yield
    }
  }
  return true
}

function mayBeMeantAsEqual(a: Value, b: Value): boolean {
  return areUnkeyedInstances(a, b) || (areTwins(a, b) && !STAND_FOR_DATA.has(a) && !STAND_FOR_DATA.has(b))
}

/** Whether they are two different instances of one of the host's classes, which has no key. */
export function areUnkeyedInstances(a: Value, b: Value): boolean {
  const isUnkeyed = (value: Value): value is Box =>
    value instanceof Box &&
    value.type instanceof ForeignType &&
    value.equals === undefined &&
    typeof value.content === 'object'
  return a !== b && isUnkeyed(a) && isUnkeyed(b) && a.type === b.type
}

export function areTwins(a: Value, b: Value): boolean {
  return a instanceof Message ? equal(a.name, b) : b instanceof Message && equal(b.name, a)
}
