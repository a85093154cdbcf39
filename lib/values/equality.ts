// Equality and hashing. `==` and key lookup differ only in that `nan` is not `==` to itself, but finds itself as a key.

import { hash as identityHash } from 'immutable'
import { fold, Fork, type Folder } from '../base/fold.js'
import { remembered } from '../base/memo.js'
import { scan, spend } from '../base/meter.js'
import { atOnce, isPauseDue, type Work } from '../base/work.js'
import { hashes, hashNumber, hashText, mix, SEED, SHORT_KEY } from './hashing.js'
import { LongInteger } from './long-integer.js'
import type { GabRecord } from './record/record.js'
import type { Value } from './value.js'

/**
 * Shared parts could make a comparison take exponential time. So after this many pairs of records, it remembers the
 * larger pairs that it has met.
 */
const REMEMBER_AFTER = 64

/** What `==` answers. */
export function equal(a: Value, b: Value): boolean {
  if (typeof a === 'number') return a === b || (b instanceof LongInteger && b.equals(a))
  return isRecord(a) ? isRecord(b) && atOnce(comparing(a, b, false)) : sameLeaf(a, b)
}

export function sameKey(a: Value, b: Value): boolean {
  return isRecord(a) && isRecord(b) ? a === b || atOnce(comparing(a, b, true)) : sameLeaf(a, b)
}

export function hashOf(value: Value): number {
  return isRecord(value) ? (value.knownHash ?? fold(value, hasher(remembered(hashes)))) : hashLeaf(value)
}

/** Whether `value` equals no key but itself, and is quick to hash. A JavaScript Map can hold such a key as it is. */
export function isPlainKey(value: Value): boolean {
  if (typeof value === 'object') return value.equals === undefined
  // A large double may equal a long integer.
  return typeof value === 'number' ? !(Math.abs(value) > Number.MAX_SAFE_INTEGER) : value.length <= SHORT_KEY
}

function isRecord(value: Value): value is GabRecord {
  return typeof value === 'object' && value.kind === 'record'
}

function sameLeaf(a: Value, b: Value): boolean {
  if (typeof a === 'number') return equal(a, b) || (Number.isNaN(a) && Number.isNaN(b))
  if (typeof a !== 'string') return a === b || (a.equals !== undefined && a.equals(b))
  if (typeof b === 'string' && a.length === b.length) scan(a.length)
  return a === b
}

export function* comparing(first: GabRecord, second: GabRecord, asKeys: boolean): Work<boolean> {
  const pending: (GabRecord | boolean)[] = [first, second, asKeys]
  let met: Map<GabRecord, Set<GabRecord>> | undefined
  for (let count = 0; pending.length > 0; count++) {
    const isKey = pending.pop() as boolean
    const b = pending.pop() as GabRecord
    const a = pending.pop() as GabRecord
    if (a === b && !isKey && holdsNaN(a)) return false
    if (a === b) continue
    if (a.size !== b.size || a.isList !== b.isList) return false

    const left = a.contents()
    const right = b.contents()
    const before = pending.length
    spend(2 * left.length)
    for (let index = 0; index < left.length; index++) {
      const x = left[index]
      const y = right[index]
      const inKey = isKey || (!a.isList && index % 2 === 0)
      if (isRecord(x) && isRecord(y)) pending.push(x, y, inKey)
      else if (!sameLeaf(x, y) || (!inKey && Number.isNaN(x))) return false
      if (isPauseDue()) yield
    }
    const isWorthIt = count > REMEMBER_AFTER && pending.length - before > 3
    if (isWorthIt && metBefore((met ??= new Map<GabRecord, Set<GabRecord>>()), a, b, isKey)) pending.length = before
  }
  return true
}

function metBefore(met: Map<GabRecord, Set<GabRecord>>, a: GabRecord, b: GabRecord, isKey: boolean): boolean {
  spend(4)
  const partners = met.get(a) ?? new Set()
  met.set(a, partners)
  return partners.size === partners.add(b).size && (isKey || !holdsNaN(a))
}

// The lowest bit of a hash says whether the value is or holds a nan, so `x == x` needs no second walk.
const NAN_BIT = 1

function holdsNaN(record: GabRecord): boolean {
  return (hashOf(record) & NAN_BIT) !== 0
}

function hashLeaf(value: Exclude<Value, GabRecord>): number {
  if (typeof value === 'number') return Number.isNaN(value) ? NAN_BIT : hashNumber(value) & ~NAN_BIT
  if (value instanceof LongInteger) return value.hashCode() & ~NAN_BIT
  if (typeof value !== 'string') return identityHash(value) << 1
  if (value.length > SHORT_KEY) scan(value.length)
  return hashText(value) & ~NAN_BIT
}

/**
 * A record of up to this many simple values keeps its hash, and is not charged for it. The hash of any other is
 * remembered only for the run that paid for it.
 */
const SMALL_RECORD = 16

function hasher(paid: WeakMap<object, number>): Folder<Value, number> {
  const join = (parts: number[], [record, contents]: [GabRecord, readonly Value[]]): number => {
    const hash = joinHashes(parts, record.isList)
    if (record.size <= SMALL_RECORD && contents.every(isQuickToHash)) return (record.knownHash = hash)
    spend(2 * parts.length)
    paid.set(record, hash)
    return hash
  }
  const split = (record: GabRecord, contents: readonly Value[]): Fork<Value, number> =>
    new Fork(contents, join, [record, contents])
  return {
    shareAfter: Infinity,
    isFree: true,
    visit: (value) =>
      isRecord(value) ? (value.knownHash ?? paid.get(value) ?? split(value, value.contents())) : hashLeaf(value),
  }
}

function isQuickToHash(value: Value): boolean {
  return isRecord(value) ? value.knownHash !== undefined : isPlainKey(value)
}

function joinHashes(parts: number[], isList: boolean): number {
  const hasNaN = parts.some((part, index) => (isList || index % 2 === 1) && (part & NAN_BIT) !== 0)
  return (parts.reduce(mix, mix(SEED, parts.length)) & ~NAN_BIT) | (hasNaN ? NAN_BIT : 0)
}
