// Shapes: the keys of a record, in order. There is one object for each sequence of keys, so they compare by identity.

import type { OrderedMap } from 'immutable'
import { allocate, SIZE, spend } from '../base/meter.js'
import { WeakTable } from '../base/weak-table.js'
import { hashOf, sameKey } from './equality.js'
import { mix, SEED } from './hashing.js'
import { NIL } from './message.js'
import { GabRecord, recordOf } from './record.js'
import { GabObject, type Value } from './value.js'

const shapes = new WeakTable<number, Shape>()

/** A Gab shape: the type of the records that have just these keys, in this order. Get one from {@link GabRecord.shape}. */
export class Shape extends GabObject {
  /** @internal */
  readonly keyList: readonly Value[]
  private readonly hash: number
  private template: GabRecord | undefined

  private constructor(keys: readonly Value[], hash: number) {
    super()
    allocate(SIZE.message + SIZE.slot * keys.length)
    this.keyList = keys
    this.hash = hash
    this.template = undefined
  }

  /** @internal Repeated keys are dropped. */
  static of(keys: readonly Value[]): Shape {
    return numbered(keys).shape
  }

  /** @internal */
  static ofDistinct(keys: readonly Value[]): Shape {
    const hash = keys.reduce<number>((sum, key) => mix(sum, hashOf(key)), SEED)
    const matches = (shape: Shape): boolean =>
      shape.size === keys.length && keys.every((key, index) => sameKey(key, shape.keyList[index]))
    return shapes.intern(hash, matches, () => new Shape(keys, hash))
  }

  /** Always `'shape'`. */
  get kind(): 'shape' {
    return 'shape'
  }

  /** The number of keys. */
  get size(): number {
    return this.keyList.length
  }

  /** The keys, in order. */
  keys(): Value[] {
    spend(this.size)
    return this.keyList.slice()
  }

  /** @internal */
  indexOf(key: Value): number | undefined {
    return this.positions.get(key) as number | undefined
  }

  /** @internal */
  get isList(): boolean {
    return this.positions.isList
  }

  /** @internal A record of this shape, which keeps `values`. */
  make(values: readonly Value[]): GabRecord {
    const keys = this.keyList
    const { items } = this.positions
    if (this.isList || items.size > 0) return recordOf(keys.flatMap((key, index) => [key, values[index] ?? NIL]))
    allocate(SIZE.record + (SIZE.pair / 2) * keys.length)
    spend(keys.length)
    return new GabRecord(
      items,
      undefined,
      this,
      values.length === keys.length ? values : keys.map((_, index) => values[index] ?? NIL),
    )
  }

  /** @internal The map of such a record. Setting values on a ready map is much faster than building one. */
  fill(row: readonly Value[]): OrderedMap<Value, Value> {
    const pairs = this.positions.pairs.asMutable()
    this.keyList.forEach((key, index) => pairs.set(key, row[index]))
    return pairs.asImmutable()
  }

  /** @internal */
  hashCode(): number {
    return this.hash
  }

  /** A record of this shape whose values are the positions of their keys. */
  private get positions(): GabRecord {
    return (this.template ??= numbered(this.keyList))
  }
}

function numbered(keys: readonly Value[]): GabRecord {
  const entries: Value[] = []
  keys.forEach((key, index) => entries.push(key, index))
  return recordOf(entries)
}
