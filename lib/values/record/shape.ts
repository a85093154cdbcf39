// Shapes: the keys of a record, in order. There is one object for each sequence of keys, so they compare by identity.

import { remembered } from '../../base/memo.js'
import { allocate, forFree, SIZE, spend } from '../../base/meter.js'
import { WeakTable } from '../../base/weak-table.js'
import { hashOf, isPlainKey, sameKey } from '../equality.js'
import { mix, SEED } from '../hashing.js'
import { Layout } from './layout.js'
import { NIL } from '../message.js'
import { keyedRow, listOf, type GabRecord } from './record.js'
import { GabObject, type Value } from '../value.js'

const shapes = new WeakTable<number, Shape>()
const paidShapes = (): WeakMap<Layout, Shape> => new WeakMap()

/** A Gab shape: the type of the records that have just these keys, in this order. Get one from {@link GabRecord.shape}. */
export class Shape extends GabObject {
  /** @internal */
  readonly keyLayout: Layout
  /** @internal */
  readonly isList: boolean
  private readonly hash: number

  private constructor(order: Layout, hash: number) {
    super()
    this.keyLayout = order
    this.isList = order.areIndexes
    this.hash = hash
  }

  /** @internal Repeated keys are dropped. */
  static of(keys: readonly Value[]): Shape {
    allocate(SIZE.message + (SIZE.pair / 2) * keys.length)
    spend(4 * keys.length)
    const order = new Layout()
    for (const key of keys) order.add(key)
    return Shape.for(order)
  }

  /** @internal Whoever made `order` has paid as much as this takes, unless a key is slow to hash. */
  static for(order: Layout): Shape {
    if (order.shape) return order.shape
    if (order.list.every(isPlainKey)) return (order.shape = Shape.intern(order))
    const paid = remembered(paidShapes)
    if (!paid.has(order)) paid.set(order, Shape.intern(order))
    return paid.get(order) as Shape
  }

  private static intern(order: Layout): Shape {
    const keys = order.list
    const hash = keys.reduce<number>((sum, key) => mix(sum, hashOf(key)), SEED)
    const matches = (shape: Shape): boolean =>
      shape.size === keys.length && forFree(() => keys.every((key, index) => sameKey(key, shape.keyList[index])))
    return shapes.intern(hash, matches, () => new Shape(order, hash))
  }

  /** Always `'shape'`. */
  get kind(): 'shape' {
    return 'shape'
  }

  /** The number of keys. */
  get size(): number {
    return this.keyList.length
  }

  /** @internal */
  get keyList(): readonly Value[] {
    return this.keyLayout.list
  }

  /** The keys, in order. */
  keys(): Value[] {
    spend(this.size)
    return this.keyList.slice()
  }

  /** @internal A record of this shape, which keeps `values`. */
  make(values: readonly Value[]): GabRecord {
    const row = values.length === this.size ? values : this.keyList.map((_, index) => values[index] ?? NIL)
    return this.isList && this.size > 0 ? listOf(row) : keyedRow(this.keyLayout, row)
  }

  /** @internal */
  hashCode(): number {
    return this.hash
  }
}
