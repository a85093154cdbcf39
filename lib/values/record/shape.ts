// Shapes: the keys of a record, in order. There is one object for each sequence of keys, so they compare by identity.

import { remembered } from '../../base/memo.js'
import { allocate, forFree, SIZE, spend } from '../../base/meter.js'
import { WeakTable } from '../../base/weak-table.js'
import { hashOf, isPlainKey, sameKey } from '../equality.js'
import { mix, SEED } from '../hashing.js'
import { Layout } from './layout.js'
import { GabObject, type Value } from '../value.js'

const shapes = new WeakTable<number, Shape>()
const paidShapes = (): WeakMap<Layout, Shape> => new WeakMap()

/** A Gab shape: the type of the records that have just these keys, in this order. Get one from a record's `shape`. */
export class Shape extends GabObject {
  /** @internal */
  readonly keyLayout: Layout
  /** @internal */
  readonly isList: boolean
  private readonly hash: number

  private constructor(layout: Layout, hash: number) {
    super()
    this.keyLayout = layout
    this.isList = layout.areIndexes
    this.hash = hash
  }

  /** @internal Repeated keys are dropped. */
  static of(keys: readonly Value[]): Shape {
    allocate(SIZE.message + (SIZE.pair / 2) * keys.length)
    spend(4 * keys.length)
    const layout = new Layout()
    for (const key of keys) layout.add(key)
    return Shape.for(layout)
  }

  /** @internal It is not metered, unless a key is slow to hash: making `layout` was charged as much. */
  static for(layout: Layout): Shape {
    if (layout.shape) return layout.shape
    if (layout.list.every(isPlainKey)) return (layout.shape = Shape.intern(layout))
    const paid = remembered(paidShapes)
    if (!paid.has(layout)) paid.set(layout, Shape.intern(layout))
    return paid.get(layout) as Shape
  }

  private static intern(layout: Layout): Shape {
    const keys = layout.list
    const hash = keys.reduce<number>((sum, key) => mix(sum, hashOf(key)), SEED)
    const matches = (shape: Shape): boolean =>
      shape.size === keys.length && forFree(() => keys.every((key, index) => sameKey(key, shape.keyList[index])))
    return shapes.intern(hash, matches, () => new Shape(layout, hash))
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

  /** @internal */
  hashCode(): number {
    return this.hash
  }
}
