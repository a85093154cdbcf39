// The host's object or array behind a lazy record.

import { spend } from '../base/meter.js'
import { fromMethod } from '../interop/convert.js'
import { layoutOf } from '../interop/importer.js'
import { Message } from '../values/message.js'
import { Layout } from '../values/record/layout.js'
import type { LazySource, LazyStorage } from '../values/record/lazy-storage.js'
import type { GabRecord } from '../values/record/record.js'
import { asText } from '../values/show.js'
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

  isEnough(): boolean {
    return this.conversion.isCurrent()
  }

  /** A key that was looked for stays there, or absent, as it was when the data was passed. */
  allKeys(copied: Layout): Layout {
    const now = layoutOf(Object.keys(this.data))
    spend(now.list.length)
    const kept = now.list.filter((key) => this.sought.indexOf(key) < 0 || copied.indexOf(key) >= 0)
    const deleted = copied.list.filter((key) => now.indexOf(key) < 0)
    return kept.length === now.list.length && deleted.length === 0 ? now : new Layout([...kept, ...deleted])
  }

  /** It is read now, and the running script pays for it. */
  valueUnder(key: Value): Value {
    const name = asText(key)
    const field = (this.data as Record<string, unknown>)[name]
    return typeof field === 'function' && key instanceof Message
      ? fromMethod(field, this.data)
      : this.conversion.whole(field, `${this.projection.path}.${name}`)
  }

  makePreview(storage: LazyStorage): GabRecord {
    return this.conversion.preview(this.data, storage)
  }
}
