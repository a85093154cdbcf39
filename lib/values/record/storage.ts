// Where a record keeps its pairs, when it does not have them all in a plain array (its "row").
// ImmutableStorage holds what changes have made, and LazyStorage stands for host data that is only partly converted.

import type { Value } from '../value.js'
import type { ImmutableStorage } from './immutable-storage.js'
import type { Layout } from './layout.js'
import type { GabRecord } from './record.js'

export type Pair = [key: Value, value: Value]

export interface RecordStorage {
  readonly size: number
  /** Whether the keys are 0, 1, 2 … in order. */
  readonly isList: boolean
  get(key: Value): Value | undefined
  /** These two are not metered: the caller pays, and must not change the array. */
  keys(): readonly Value[]
  values(): readonly Value[]
  entries(): Iterator<Pair>
  /** All the keys, with their positions. It is asked only if this is no list. */
  layout(): Layout
  /** The same pairs in the storage that makes changes. */
  editable(): ImmutableStorage

  /** Set if it only stands for another record: that record, and as much of it as an error shows. */
  readonly whole?: GabRecord
  preview?(): GabRecord
}

/** A record of up to this many pairs is cheap to copy whole, so work on its keys is not metered. */
export const SHORT_RECORD = 32

/** The steps for one pair put into a map, which takes about as long as this many calls. */
export const PAIR_STEPS = 4

/** It is marked, so that a failed test does not tell TypeScript that a key is no number. */
type Index = number & { readonly isIndex: true }

export function isIndexBelow(key: Value, size: number): key is Index {
  return typeof key === 'number' && key >>> 0 === key && key < size
}
