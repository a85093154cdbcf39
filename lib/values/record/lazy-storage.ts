// The storage of a record of which only some fields have been copied: those that a source is known to read (see
// lib/projection). It stands for the whole record. If it is asked for anything more, as it may be after a redefinition,
// it makes the whole record and asks that.

import { checkCount } from '../../base/meter.js'
import type { Value } from '../value.js'
import type { ImmutableStorage } from './immutable-storage.js'
import { listLayout, type Layout } from './layout.js'
import { GabRecord, keyedRow, listOf } from './record.js'
import { isIndexBelow, type Pair, type RecordStorage } from './storage.js'

/** Where the rest of a lazy record comes from. */
export interface LazySource {
  /** The keys that were looked for. Those that were not copied were not there. */
  readonly sought: Layout
  /** Whether the copied fields are still all that will be read. A redefinition can change that. */
  isEnough(): boolean
  /** All the keys of an object. It converts no value. */
  allKeys(copied: Layout): Layout
  /** The value under a key that was not copied. */
  valueUnder(key: Value): Value
  makePreview(storage: LazyStorage): GabRecord
}

export class LazyStorage implements RecordStorage {
  savedPreview: GabRecord | undefined = undefined
  private savedLayout: Layout | undefined = undefined
  private savedWhole: GabRecord | undefined = undefined

  constructor(
    readonly copied: Layout,
    /** The values of the copied keys. */
    readonly fields: readonly Value[],
    /** Set if it is a list. Otherwise all its keys are messages. */
    readonly length: number | undefined,
    readonly source: LazySource,
  ) {}

  /** For the memory limit, which must not look into the host's objects. */
  get held(): unknown[] {
    return [this.fields, this.savedWhole]
  }

  toRecord(): GabRecord {
    return new GabRecord(this.copied, undefined, this, this.fields)
  }

  get whole(): GabRecord {
    if (this.savedWhole) return this.savedWhole
    checkCount(this.size)
    const values = this.keys().map((key) => this.fields[this.copied.indexOf(key)] ?? this.source.valueUnder(key))
    return (this.savedWhole = this.length === undefined ? keyedRow(this.layout(), values) : listOf(values))
  }

  preview(): GabRecord {
    return (this.savedPreview ??= this.source.makePreview(this))
  }

  get size(): number {
    return this.length ?? this.layout().list.length
  }

  get isList(): boolean {
    return this.length !== undefined || (this.fields.length === 0 && this.size === 0)
  }

  get(key: Value): Value | undefined {
    const position = this.copied.indexOf(key)
    if (position >= 0) return this.fields[position]
    const mayBeThere =
      this.length === undefined
        ? typeof key === 'object' && this.source.sought.indexOf(key) < 0 && this.layout().indexOf(key) >= 0
        : isIndexBelow(key, this.length)
    return mayBeThere ? this.whole.get(key) : undefined
  }

  keys(): readonly Value[] {
    return this.layout().list
  }

  values(): readonly Value[] {
    return this.whole.valueList()
  }

  entries(): Iterator<Pair> {
    return this.whole[Symbol.iterator]()
  }

  layout(): Layout {
    return (this.savedLayout ??= this.length === undefined ? this.source.allKeys(this.copied) : listLayout(this.length))
  }

  editable(): ImmutableStorage {
    return this.whole.editable()
  }
}

/** Set if `value` is a lazy record. */
export function lazyStorageOf(value: unknown): LazyStorage | undefined {
  return value instanceof GabRecord && value.storage instanceof LazyStorage ? value.storage : undefined
}
