// Equality and hashing. `==` and key lookup differ only in that `nan` is not `==` to itself, but finds itself as a key.

import { hash as identityHash } from 'immutable'
import { fold, Fork, type Folder } from '../base/fold.js'
import { scan, spend } from '../base/meter.js'
import { hashNumber, hashText, mix, SEED } from './hashing.js'
import type { GabRecord } from './record.js'
import type { Value } from './value.js'

/** How many pairs of records a comparison takes apart before it starts to remember them. */
const REMEMBER_AFTER = 64

/** What `==` answers. */
export function equal(a: Value, b: Value): boolean {
  if (typeof a === 'number') return a === b
  return sameKey(a, b) && !(isRecord(a) && holdsNaN(a))
}

export function sameKey(a: Value, b: Value): boolean {
  return isRecord(a) && isRecord(b) ? sameRecords(a, b) : sameLeaf(a, b)
}

export function hashOf(value: Value): number {
  return isRecord(value) ? fold(value, hasher) : hashLeaf(value)
}

function isRecord(value: Value): value is GabRecord {
  return typeof value === 'object' && value.kind === 'record'
}

function sameLeaf(a: Value, b: Value): boolean {
  if (typeof a === 'number') return a === b || (Number.isNaN(a) && Number.isNaN(b))
  if (typeof a !== 'string') return a === b || (a.kind === 'binary' && a.equals(b))
  if (typeof b === 'string' && a.length === b.length) scan(a.length)
  return a === b
}

function sameRecords(first: GabRecord, second: GabRecord): boolean {
  const pending = [first, second]
  let met: Map<GabRecord, Set<GabRecord>> | undefined
  for (let count = 0; pending.length > 0; count++) {
    const b = pending.pop() as GabRecord
    const a = pending.pop() as GabRecord
    if (a === b) continue
    if (a.size !== b.size || a.items.size !== b.items.size) return false
    if (count > REMEMBER_AFTER && metBefore((met ??= new Map<GabRecord, Set<GabRecord>>()), a, b)) continue

    const left = a.contents()
    const right = b.contents()
    for (let index = 0; index < left.length; index++) {
      const x = left[index]
      const y = right[index]
      if (isRecord(x) && isRecord(y)) pending.push(x, y)
      else if (!sameLeaf(x, y)) return false
    }
  }
  return true
}

function metBefore(met: Map<GabRecord, Set<GabRecord>>, a: GabRecord, b: GabRecord): boolean {
  spend(4)
  const partners = met.get(a) ?? new Set()
  met.set(a, partners)
  return partners.size === partners.add(b).size
}

// The lowest bit of a hash says whether the value is or holds a nan. Records keep their hash,
// so `==` learns this without a second walk.
const NAN_BIT = 1

function holdsNaN(record: GabRecord): boolean {
  return (record.hashCode() & NAN_BIT) !== 0
}

function hashLeaf(value: Exclude<Value, GabRecord>): number {
  if (typeof value === 'number') return Number.isNaN(value) ? NAN_BIT : hashNumber(value) & ~NAN_BIT
  if (typeof value !== 'string') return identityHash(value) << 1
  scan(value.length)
  return hashText(value) & ~NAN_BIT
}

const hasher: Folder<Value, number> = {
  shareAfter: Infinity,
  visit: (value) => {
    if (!isRecord(value)) return hashLeaf(value)
    return (
      value.knownHash ??
      new Fork(value.contents(), (parts: number[]) => (value.knownHash = joinHashes(parts, value.isList)))
    )
  },
}

function joinHashes(parts: number[], isList: boolean): number {
  const hasNaN = parts.some((part, index) => (isList || index % 2 === 1) && (part & NAN_BIT) !== 0)
  return (parts.reduce(mix, mix(SEED, parts.length)) & ~NAN_BIT) | (hasNaN ? NAN_BIT : 0)
}
