// Ends a run before it fills the heap, for the engine would abort the whole process.

import { failure } from '../base/errors.js'
import { collectGarbage, heapGauge } from '../base/heap.js'

/**
 * A run is heavy once it has made a sixteenth of the heap's capacity. When the heap is `collectAt` full, garbage is
 * collected, and if it is still more than `failAbove` full, the run fails.
 */
const FOR_HEAVY_RUNS = { collectAt: 0.8, failAbove: 0.72 }
/** A run that has made little is not what fills the heap, so it is given more room. */
const FOR_LIGHT_RUNS = { collectAt: 0.92, failAbove: 0.88 }
const HEAVY = 1 / 16

export class HeapGuard {
  private made = 0
  /** Binaries live outside the heap, where the host may have any amount of its own. */
  private leastOutside = Infinity

  /** `made` are the bytes that the run has made since the last check, and `coming` those it is about to. */
  check(made: number, coming: number): void {
    const gauge = heapGauge()
    if (gauge === null) return
    const { capacity } = gauge
    this.made += made
    // What is coming has often been counted as made already.
    const { collectAt, failAbove } = Math.max(this.made, coming) > HEAVY * capacity ? FOR_HEAVY_RUNS : FOR_LIGHT_RUNS
    const fullness = (): number => {
      const { used, outside } = gauge.read()
      this.leastOutside = Math.min(this.leastOutside, outside)
      return (Math.max(used, outside - this.leastOutside) + coming) / capacity
    }
    if (fullness() < collectAt) return
    collectGarbage()
    if (fullness() <= failAbove) return
    const text = `the run is about to fill the JavaScript heap, which holds ${Math.round(capacity / 2 ** 20)} MB`
    throw failure('limit', text, 'the allocation limit stops such a run sooner')
  }
}
