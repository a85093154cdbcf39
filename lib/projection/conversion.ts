// What the projections of one call share, which keeps their work in proportion to the size of the data.
//
// Data may reach one object by many paths, and a source may read it differently along each. So once there has been more
// than a little work, each object is remembered with its copies. To meet it again with the same projection costs
// nothing. With another it is copied again, which counts as waste; and after too much waste, the rest is converted whole.

import { GabError, textOf } from '../base/errors.js'
import { newImporter } from '../interop/convert.js'
import type { Importer } from '../interop/importer.js'
import { HeapGuard } from '../scheduler/heap-guard.js'
import type { LazyStorage } from '../values/record/lazy-storage.js'
import type { GabRecord } from '../values/record/record.js'
import type { Value } from '../values/value.js'
import { Previewer } from './preview.js'

/** Work is counted in objects, and in the properties and items that are looked at. Most rules do less than this. */
const LITTLE_WORK = 256
const WASTE_ALLOWED = { always: 2 ** 17, forEachUseful: 4 }
const BYTES_PER_WORK = 150
const WORK_BETWEEN_HEAP_CHECKS = 2 ** 14

/** One object's copies, by projection, and the most work that one of them took. */
interface Copies {
  readonly first: GabRecord
  readonly firstProjection: object
  others: Map<object, GabRecord> | undefined
  mostWork: number
}

export class Conversion {
  hasGivenUp = false
  private work = 0
  private waste = 0
  private copies: Map<object, Copies> | undefined = undefined
  private heapGuard: HeapGuard | undefined = undefined
  private importer: Importer | undefined = undefined
  private previewer: Previewer | undefined = undefined

  /** `isCurrent` says whether the messages that the projections rely on still mean what they did. */
  constructor(readonly isCurrent: () => boolean) {}

  recall(data: object, projection: object): GabRecord | undefined {
    const copies = this.copies?.get(data)
    return copies?.firstProjection === projection ? copies.first : copies?.others?.get(projection)
  }

  /** `work` is what the copy took, apart from the objects inside it. */
  remember(data: object, projection: object, copy: GabRecord, work: number): void {
    this.work += work
    if (this.work > LITTLE_WORK) this.keep(data, projection, copy, work)
  }

  /** `path` is what an error calls the data. */
  whole(data: unknown, path: string): Value {
    try {
      return (this.importer ??= newImporter()).read(data, path)
    } catch (thrown) {
      if (!this.hasGivenUp) throw thrown
      const text = `the source reads its data along too many paths, and it cannot be converted whole: ${textOf(thrown)}`
      throw new GabError('limit', text, { cause: thrown })
    }
  }

  preview(data: object, storage: LazyStorage): GabRecord {
    return (this.previewer ??= new Previewer()).preview(data, storage)
  }

  private keep(data: object, projection: object, copy: GabRecord, work: number): void {
    if (this.work % WORK_BETWEEN_HEAP_CHECKS < work)
      (this.heapGuard ??= new HeapGuard()).check(BYTES_PER_WORK * Math.max(work, WORK_BETWEEN_HEAP_CHECKS), 0)
    const copies = (this.copies ??= new Map<object, Copies>()).get(data)
    if (copies === undefined) {
      this.copies.set(data, { first: copy, firstProjection: projection, others: undefined, mostWork: work })
      return
    }
    copies.others = (copies.others ?? new Map<object, GabRecord>()).set(projection, copy)
    this.waste += Math.min(work, copies.mostWork)
    copies.mostWork = Math.max(work, copies.mostWork)
    this.hasGivenUp ||= this.waste > WASTE_ALLOWED.always + WASTE_ALLOWED.forEachUseful * (this.work - this.waste)
  }
}
