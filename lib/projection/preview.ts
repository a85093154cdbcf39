// As much of the host's data as an error can show, with `…` for the rest. Making it never fails, so that a cycle or a
// bigint does not take the place of that error, and it runs no getter.

import { forFree } from '../base/meter.js'
import { fromJS } from '../interop/convert.js'
import { boxThatHeld } from '../interop/opened-boxes.js'
import { isPlain } from '../values/foreign.js'
import { intern } from '../values/message.js'
import { Layout } from '../values/record/layout.js'
import type { LazyStorage } from '../values/record/lazy-storage.js'
import { GabRecord, keyedRow, listOf } from '../values/record/record.js'
import { ELLIPSIS } from '../values/show.js'
import type { Value } from '../values/value.js'

/** An error guesses at a misspelt key among no more than this many. */
const MAX_KEYS = 2000
/** More values than these do not fit in an error's line. */
const MAX_VALUES = 48
const MAX_CONTAINERS = 24

/** It copies each container once, however many previews show it. */
export class Previewer {
  private readonly copies = new Map<object, Value>()
  private readonly roots = new Map<object, GabRecord>()
  private containersLeft = 0

  /** `storage` has the fields of `data` that have been read already. */
  preview(data: object, storage: LazyStorage): GabRecord {
    this.containersLeft = MAX_CONTAINERS
    const copy = this.roots.get(data) ?? forFree(() => this.copy(data, storage))
    this.roots.set(data, copy)
    return copy
  }

  private copy(container: object, storage?: LazyStorage): GabRecord {
    if (Array.isArray(container)) {
      const length = Math.min(container.length, MAX_VALUES + 1)
      return listOf(
        Array.from({ length }, (_, index) => (index < MAX_VALUES ? this.fieldOf(container, index) : ELLIPSIS)),
      )
    }
    const keys = Object.keys(container)
      .slice(0, storage ? MAX_KEYS : MAX_VALUES)
      .map(intern)
    const values = keys.map((key, index) => {
      const read = storage?.fields[storage.copied.indexOf(key)]
      if (read !== undefined && !(read instanceof GabRecord)) return read
      return index < MAX_VALUES ? this.fieldOf(container, key.name) : ELLIPSIS
    })
    return keyedRow(new Layout(keys), values)
  }

  private fieldOf(container: object, name: string | number): Value {
    try {
      const property = Object.getOwnPropertyDescriptor(container, name)
      return property?.get ? ELLIPSIS : this.valueOf(property?.value)
    } catch {
      return ELLIPSIS
    }
  }

  private valueOf(data: unknown): Value {
    if (typeof data !== 'object' || data === null || data instanceof GabRecord) return fromJS(data)
    const known = boxThatHeld(data) ?? this.copies.get(data)
    if (known !== undefined) return known
    // A Map, a Set or a typed array would be copied whole.
    if (!Array.isArray(data) && !isPlain(data)) return Symbol.iterator in data ? ELLIPSIS : fromJS(data)
    if (this.containersLeft-- <= 0) return ELLIPSIS
    // This is what it shows if it holds itself.
    this.copies.set(data, ELLIPSIS)
    const copy = this.copy(data)
    this.copies.set(data, copy)
    return copy
  }
}
