// The copy of a LazyRecord that has gone to another thread. The host's data is out of its reach.

import { failure } from '../../base/errors.js'
import { Layout } from '../../values/record/layout.js'
import { LazyRecord } from '../../values/record/lazy-storage.js'
import { GabRecord } from '../../values/record/record.js'
import { ELLIPSIS } from '../../values/show.js'
import type { Value } from '../../values/value.js'

export class CopiedRecord extends LazyRecord {
  constructor(
    readonly sought: Layout,
    copied: Layout,
    fields: Value[],
    length: number | undefined,
    preview: GabRecord | undefined,
  ) {
    super(copied, fields, length)
    this.savedPreview = preview
  }

  isEnoughAt(): boolean {
    return true
  }

  override preview(): GabRecord {
    return this.savedPreview ?? new GabRecord(new Layout([...this.copied.list, ELLIPSIS]), [...this.fields, ELLIPSIS])
  }

  protected makeWhole(): never {
    throw failure(
      'limit',
      "a new definition needs more of the host's data than was copied to this fiber's thread",
      'make the definition before the run begins, or convert the data whole with fromJS',
    )
  }
}
