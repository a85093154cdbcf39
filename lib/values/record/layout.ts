// A layout: distinct keys in order, and the position of each. Records that were made alike share one, so a send can
// remember where its key was. A layout grows only while its record is being built.

import { remembered } from '../../base/memo.js'
import { allocate, checkCount, forFree, meter, SIZE, spend } from '../../base/meter.js'
import { hashOf, isPlainKey, sameKey } from '../equality.js'
import { Message } from '../message.js'
import type { Shape } from './shape.js'
import { SHORT_RECORD } from './storage.js'
import type { Value } from '../value.js'

/** Up to this many keys are searched one by one. More get a Map. */
const FEW = 8
const MAP_ENTRY = 40

export class Layout {
  /** Set once somebody has asked for it. */
  shape: Shape | undefined = undefined
  private positions: Map<Value, number> | undefined = undefined
  /** The positions of keys that are not plain, by their hashes. */
  private others: Map<number, number[]> | undefined = undefined

  /** `list` is kept, and must have no repeats. */
  constructor(readonly list: Value[] = []) {}

  /** Whether they are 0, 1, 2 … */
  get areIndexes(): boolean {
    return this.list.every((key, index) => key === index)
  }

  /** The position of `key`, or -1. */
  indexOf(key: Value): number {
    const { list } = this
    const isPlain = key instanceof Message || isPlainKey(key)
    if (list.length <= FEW) {
      if (isPlain && key === key) return typeof key === 'string' ? placeOfString(list, key) : placeOf(list, key)
      return list.findIndex((known) => sameKey(known, key))
    }
    const positions = this.positions ?? this.index()
    if (isPlain) return positions.get(key) ?? -1
    const hash = hashOf(key)
    return this.others?.get(hash)?.find((position) => sameKey(list[position], key)) ?? -1
  }

  /** The position of `key`, which goes last if it is new. */
  add(key: Value): number {
    const known = this.indexOf(key)
    if (known >= 0) return known
    const position = this.list.push(key === 0 ? 0 : key) - 1
    checkCount(position)
    // A Map doubles all at once.
    if (position >= 2 ** 14 && (position & (position - 1)) === 0) meter.account?.needRoom(MAP_ENTRY * 2 * position)
    if (this.positions) this.note(this.positions, key, position)
    return position
  }

  private index(): Map<Value, number> {
    const positions = new Map<Value, number>()
    this.others = undefined
    meter.account?.needRoom(MAP_ENTRY * 2 * this.list.length)
    forFree(() => this.list.forEach((key, position) => this.note(positions, key, position)))
    return (this.positions = positions)
  }

  private note(positions: Map<Value, number>, key: Value, position: number): void {
    if (isPlainKey(key)) return void positions.set(key, position)
    const hash = hashOf(key)
    const others = (this.others ??= new Map<number, number[]>())
    others.set(hash, [...(others.get(hash) ?? []), position])
  }
}

const shortListLayouts: Layout[] = []
const paidListLayouts = (): Map<number, Layout> => new Map()
/** A run remembers this many, since no limit counts what it remembers. */
const LONG_LAYOUTS_KEPT = 8

/** The layout of the keys 0, 1, 2 … Each run pays for a long one. */
export function listLayout(size: number): Layout {
  const make = (): Layout => new Layout(Array.from({ length: size }, (_, index) => index))
  if (size <= SHORT_RECORD) return (shortListLayouts[size] ??= make())
  const known = remembered(paidListLayouts)
  if (!known.has(size)) {
    allocate(SIZE.message + SIZE.item * size)
    spend(size)
    if (known.size === LONG_LAYOUTS_KEPT) known.delete(known.keys().next().value as number)
    known.set(size, make())
  }
  return known.get(size) as Layout
}

/** Strings have a loop of their own, so that the engine can specialise its comparison for them. */
function placeOfString(keys: readonly Value[], text: string): number {
  for (let position = 0; position < keys.length; position++) {
    const key = keys[position]
    if (typeof key === 'string' && key === text) return position
  }
  return -1
}

function placeOf(keys: readonly Value[], wanted: Value): number {
  for (let position = 0; position < keys.length; position++) if (keys[position] === wanted) return position
  return -1
}
