// What the projections of one call share, which keeps their work in proportion to the size of the data.
//
// Data may reach one object by many paths, and a source may read it differently along each. An object that took much
// work is therefore remembered, with the projection that was used. Meeting it again with that projection costs nothing.
// With another it is copied again, which counts as waste; and after too much waste, the rest is converted whole.

import { GabError, textOf } from '../base/errors.js'
import type { LazyStorage } from '../values/record/lazy-storage.js'
import type { GabRecord } from '../values/record/record.js'
import type { Value } from '../values/value.js'
import { Importer } from '../interop/from-js.js'
import { Previewer } from './preview.js'

/** To remember an object costs more than to copy fewer fields than this. */
const WORTH_REMEMBERING = 24
const WASTE_ALLOWED = { always: 2 ** 18, forEachField: 8 }
/** To look for a key in vain takes no memory, so it counts for less than a copy. */
const WASTE_PER_MISS = 1 / 8

export class Conversion {
  /** The fields and items that have been copied, but for those inside an object that is remembered. */
  work = 0
  hasGivenUp = false
  private usefulWork = 0
  private waste = 0
  private copies: Map<object, Map<object, GabRecord>> | undefined = undefined
  private reader: Importer | undefined = undefined
  private previewer: Previewer | undefined = undefined

  /** `version` is that of the definitions for which the projections were made. */
  constructor(readonly version: number) {}

  recall(data: object, projection: object): GabRecord | undefined {
    return this.copies?.get(data)?.get(projection)
  }

  /** `workBefore` is what `work` was when the copy began. */
  remember(data: object, projection: object, copy: GabRecord, workBefore: number): void {
    const work = this.work - workBefore
    if (work < WORTH_REMEMBERING) return
    this.work = workBefore
    const earlier = (this.copies ??= new Map<object, Map<object, GabRecord>>()).get(data)
    this.copies.set(data, (earlier ?? new Map<object, GabRecord>()).set(projection, copy))
    if (earlier) this.addWaste(work)
    else this.usefulWork += work
  }

  noteMisses(count: number): void {
    this.addWaste(WASTE_PER_MISS * count)
  }

  /** `path` is what an error calls the data. */
  whole(data: unknown, path: string): Value {
    try {
      return (this.reader ??= new Importer()).read(data, path)
    } catch (thrown) {
      if (!this.hasGivenUp) throw thrown
      const text = `the source reads its data along too many paths, and it cannot be converted whole: ${textOf(thrown)}`
      throw new GabError('limit', text, { cause: thrown })
    }
  }

  preview(data: object, record: LazyStorage): GabRecord {
    return (this.previewer ??= new Previewer()).preview(data, record)
  }

  private addWaste(amount: number): void {
    this.waste += amount
    this.hasGivenUp ||= this.waste > WASTE_ALLOWED.always + WASTE_ALLOWED.forEachField * (this.usefulWork + this.work)
  }
}
