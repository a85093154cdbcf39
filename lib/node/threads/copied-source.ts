// The source of a lazy record that was copied to another thread. A lazy record converts fields of the host's data on
// demand, but a worker cannot reach that data. So asking this source for a field that was not copied is an error.

import { failure } from '../../base/errors.js'
import { Layout } from '../../values/record/layout.js'
import type { LazySource, LazyStorage } from '../../values/record/lazy-storage.js'
import { GabRecord } from '../../values/record/record.js'
import { ELLIPSIS } from '../../values/show.js'

export class CopiedSource implements LazySource {
  /** `keys` is set unless it is a list. `preview` is set if one had been made before the record was copied. */
  constructor(
    readonly sought: Layout,
    private readonly keys: Layout | undefined,
    private readonly preview: GabRecord | undefined,
  ) {}

  isEnough(): boolean {
    return true
  }

  makePreview({ copied, fields }: LazyStorage): GabRecord {
    return this.preview ?? new GabRecord(new Layout([...copied.list, ELLIPSIS]), [...fields, ELLIPSIS])
  }

  allKeys(): Layout {
    return this.keys as Layout
  }

  valueUnder(): never {
    throw failure(
      'limit',
      "a new definition needs more of the host's data than was copied to this fiber's thread",
      'make the definition before the run begins, or convert the data whole with fromJS',
    )
  }
}
