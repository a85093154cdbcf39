// The host's object or array behind a lazy record.

import { checkCount } from '../base/meter.js'
import { fromMethod } from '../interop/from-js.js'
import { intern, type Message } from '../values/message.js'
import { Layout } from '../values/record/layout.js'
import type { LazySource, LazyStorage } from '../values/record/lazy-storage.js'
import { keyedRow, listOf, type GabRecord } from '../values/record/record.js'
import type { Value } from '../values/value.js'
import type { Conversion } from './conversion.js'
import type { Projection } from './projection.js'

export class HostSource implements LazySource {
  constructor(
    private readonly data: object,
    private readonly projection: Projection,
    private readonly conversion: Conversion,
  ) {}

  get sought(): Layout {
    return this.projection.sought
  }

  isEnoughAt(version: number): boolean {
    return version === this.conversion.version
  }

  makePreview(storage: LazyStorage): GabRecord {
    return this.conversion.preview(this.data, storage)
  }

  /** What was looked for stays as it was then. The rest is read now, and the running script pays for it. */
  makeWhole({ copied, fields, length }: LazyStorage): GabRecord {
    const { data, sought } = this
    const valueOf = (key: Value, name: string): Value => {
      const position = copied.indexOf(key)
      if (position >= 0) return fields[position]
      const field = (data as Record<string, unknown>)[name]
      return typeof field === 'function' && length === undefined
        ? fromMethod(field, data)
        : this.conversion.whole(field, `${this.projection.path}.${name}`)
    }
    if (length !== undefined) {
      checkCount(length)
      return listOf(Array.from({ length }, (_, index) => valueOf(index, String(index))))
    }
    const layout = new Layout()
    for (const key of Object.keys(data).map(intern))
      if (sought.indexOf(key) < 0 || copied.indexOf(key) >= 0) layout.add(key)
    for (const key of copied.list) layout.add(key)
    return keyedRow(
      layout,
      layout.list.map((key) => valueOf(key, (key as Message).name)),
    )
  }
}
