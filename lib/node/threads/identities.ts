// Preserves the identity of blocks, boxes and generated messages across threads. They are compared by identity, which
// copying would lose. So each has one id on all threads, and each thread has at most one object for that id.

import { threadId } from 'node:worker_threads'
import { Closure, Native } from '../../runtime/blocks.js'
import type { FactoryCall } from '../../values/factories.js'
import { Box } from '../../values/box.js'
import { lazyStorageOf } from '../../values/record/lazy-storage.js'
import { GabRecord } from '../../values/record/record.js'
import { Shape } from '../../values/record/shape.js'
import type { Value } from '../../values/value.js'

const IDS_PER_THREAD = 2 ** 36

export class Identities {
  /** How many objects made on other threads have been received by this one. */
  arrivals = 0
  private last = threadId * IDS_PER_THREAD
  private readonly ids = new WeakMap<object, number>()
  private readonly things = new Map<number, WeakRef<object>>()
  private readonly collected = new FinalizationRegistry<number>((id) => this.find(id) ?? this.things.delete(id))

  idOf(thing: object): number {
    if (!this.ids.has(thing)) this.bind(++this.last, thing)
    return this.ids.get(thing) as number
  }

  find(id: number): object | undefined {
    return this.things.get(id)?.deref()
  }

  /** Returns this thread's object for `id`, calling `make` only if there is none yet. */
  obtain<Thing extends object>(id: number, make: () => Thing): Thing {
    const known = this.find(id) as Thing | undefined
    if (known) return known
    this.arrivals++
    return this.bind(id, make())
  }

  bind<Thing extends object>(id: number, thing: Thing): Thing {
    this.ids.set(thing, id)
    this.things.set(id, new WeakRef(thing))
    this.collected.register(thing, id)
    return thing
  }
}

export function factoryCallOf(thing: object): FactoryCall | undefined {
  if (thing instanceof Native) return thing.factoryCall
  const isOurs = thing instanceof Box && thing.type.name.startsWith('gab\\')
  return isOurs ? (thing.content as { factoryCall?: FactoryCall }).factoryCall : undefined
}

/**
 * Finds the blocks and boxes in `values` that a fiber may have made itself, except those already in `seen`. A replay of
 * the fiber makes them again and finds them in the same order, so each copy can be given its original's id.
 */
export function newObjectsIn(values: readonly Value[], seen: WeakSet<object>): object[] {
  const found: object[] = []
  const left = [...values]
  for (let value = left.pop(); value !== undefined; value = left.pop()) {
    if (typeof value !== 'object' || seen.has(value)) continue
    seen.add(value)
    const parts = value instanceof Closure ? value.captures : (factoryCallOf(value)?.slice(1) as Value[] | undefined)
    if (parts) found.push(value)
    // The host's data holds nothing that a fiber has made.
    if (lazyStorageOf(value)) continue
    const inner = value instanceof GabRecord ? value.contents() : value instanceof Shape ? value.keyList : parts
    for (const part of inner ?? []) left.push(part)
  }
  return found
}

export const newIdentities = (): Identities => new Identities()
