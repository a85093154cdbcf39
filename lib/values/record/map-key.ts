// Gab values as the keys of an Immutable.js map.
//
// Immutable.js hashes strings and numbers in a fixed way, so a script could pick thousands that collide, and make every
// lookup slow. They are therefore wrapped in a key with a hash of our own, whose seed no script can know. Small whole
// numbers hash to themselves and cannot collide, and every other Gab value already has a hash of our own.

import { scan } from '../../base/meter.js'
import { sameKey } from '../equality.js'
import { hashNumber, hashText, SHORT_KEY } from '../hashing.js'
import { LongInteger, type Numeric } from '../long-integer.js'
import type { Value } from '../value.js'

export type MapKey = Value | SeededKey

class SeededKey {
  constructor(readonly value: string | Numeric) {}

  hashCode(): number {
    const { value } = this
    return typeof value === 'string'
      ? hashText(value)
      : typeof value === 'number'
        ? hashNumber(value)
        : value.hashCode()
  }

  /** `nan` finds itself. */
  equals(other: unknown): boolean {
    if (!(other instanceof SeededKey)) return false
    return other.value === this.value || (typeof this.value !== 'string' && sameKey(this.value, other.value))
  }
}

export function toMapKey(key: Value): MapKey {
  if (typeof key === 'object') return key instanceof LongInteger ? new SeededKey(key) : key
  // The bit operation also turns -0 into 0.
  if (typeof key === 'number') return (key & 0x3fffffff) === key ? key | 0 : new SeededKey(key)
  if (key.length > SHORT_KEY) scan(key.length)
  return new SeededKey(key)
}

export function fromMapKey(key: MapKey): Value {
  return key instanceof SeededKey ? key.value : key
}
