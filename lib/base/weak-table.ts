// An interning table that holds its values weakly: an entry is removed once its value has been garbage-collected. On a
// platform without weak references, entries are never removed.

import { meter } from './meter.js'

type Reference<Held> = { deref(): Held | undefined }

const CAN_FORGET = typeof WeakRef === 'function' && typeof FinalizationRegistry === 'function'

export class WeakTable<Key, Held extends object> {
  private readonly buckets = new Map<Key, Reference<Held>[]>()
  private readonly registry = CAN_FORGET ? new FinalizationRegistry<Key>((key) => this.sweep(key)) : undefined

  /** The value under `key` that `matches`, made if there is none. */
  intern(key: Key, matches: (held: Held) => boolean, make: () => Held): Held {
    const bucket = this.buckets.get(key) ?? []
    for (const reference of bucket) {
      const held = reference.deref()
      if (held !== undefined && matches(held)) return held
    }
    const held = make()
    this.buckets.set(key, bucket.concat(CAN_FORGET ? new WeakRef(held) : { deref: (): Held => held }))
    this.registry?.register(held, key)
    meter.memory?.notePinned(held)
    return held
  }

  private sweep(key: Key): void {
    const alive = this.buckets.get(key)?.filter((reference) => reference.deref() !== undefined) ?? []
    if (alive.length > 0) this.buckets.set(key, alive)
    else this.buckets.delete(key)
  }
}
