// A record of which only some fields have been copied: those that a source is known to read. It stands for the whole
// record. If it is asked for anything more, as it may be after a redefinition, it gets the whole and asks that.

import { isIndexBelow, NO_ITEMS, type Items } from '../backing.js'
import type { Layout } from './layout.js'
import { NO_PAIRS, type PairMap } from '../ordered-map.js'
import { GabRecord } from './record.js'
import type { Value } from '../value.js'

export abstract class LazyRecord extends GabRecord {
  /** What an error shows of it, once that has been made. */
  savedPreview: GabRecord | undefined = undefined
  private all: GabRecord | undefined = undefined

  /** Its `layout` has only the keys that were copied, so a send can remember their positions. It has no `row`. */
  constructor(
    copied: Layout,
    /** The values of those keys. */
    readonly fields: readonly Value[],
    /** Set if it is a list. Otherwise all its keys are messages. */
    readonly length: number | undefined,
  ) {
    super(copied, undefined, NO_ITEMS, NO_PAIRS)
  }

  /** The keys that were looked for. Those that were not copied were not there. */
  abstract get sought(): Layout

  /** Whether the fields are still all that will be read, when the definitions have this version. */
  abstract isEnoughAt(version: number): boolean

  protected abstract makeWhole(): GabRecord

  get copied(): Layout {
    return this.layout as Layout
  }

  get whole(): GabRecord {
    return (this.all ??= this.makeWhole())
  }

  override get size(): number {
    return this.length ?? this.whole.size
  }

  override get isList(): boolean {
    return this.length !== undefined || (this.fields.length === 0 && this.whole.isList)
  }

  override get isEmptyObject(): boolean {
    return this.length === undefined && this.fields.length === 0 && this.whole.isEmptyObject
  }

  override get fullLayout(): Layout {
    return this.whole.fullLayout
  }

  override valueAt(position: number): Value {
    return this.fields[position]
  }

  override get(key: Value): Value | undefined {
    const position = this.copied.indexOf(key)
    if (position >= 0) return this.fields[position]
    const mayBeThere =
      this.length === undefined
        ? typeof key === 'object' && this.sought.indexOf(key) < 0
        : isIndexBelow(key, this.length)
    return mayBeThere ? this.whole.get(key) : undefined
  }

  override with(key: Value, value: Value): GabRecord {
    return this.whole.with(key, value)
  }

  override backing(): [Items, PairMap] {
    return this.whole.backing()
  }

  override keyList(): readonly Value[] {
    return this.whole.keyList()
  }

  override valueList(): readonly Value[] {
    return this.whole.valueList()
  }

  override [Symbol.iterator](): Iterator<[key: Value, value: Value]> {
    return this.whole[Symbol.iterator]()
  }
}
