// Measures how full the JavaScript heap is, on platforms that report it. Node's modules are looked up at run time
// instead of imported, so that this file also loads in a browser.

import type * as V8 from 'v8'

interface Gauge {
  /** The bytes that the heap may hold before the process aborts. */
  readonly capacity: number
  read(): { readonly used: number; readonly outside: number }
}

const MB = 2 ** 20
/** V8's nursery (its young generation) is the size of this many semi-spaces. */
const SEMI_SPACES = 3

let gauge: Gauge | null | undefined
let collect: (() => void) | undefined

export function heapGauge(): Gauge | null {
  return gauge === undefined ? (gauge = findGauge()) : gauge
}

/** Collects garbage now. The engine offers that only behind a flag, so the flag is set for a moment. */
export function collectGarbage(): void {
  collect ??= (globalThis as { gc?: () => void }).gc ?? borrowCollector()
  collect()
}

function borrowCollector(): () => void {
  try {
    const v8 = process.getBuiltinModule('v8')
    v8.setFlagsFromString('--expose-gc')
    const collector = process.getBuiltinModule('vm').runInNewContext('gc') as () => void
    v8.setFlagsFromString('--no-expose-gc')
    return collector
  } catch {
    return () => {}
  }
}

function findGauge(): Gauge | null {
  try {
    const v8 = process.getBuiltinModule('v8')
    const capacity = capacityOf(v8.getHeapStatistics())
    const read: Gauge['read'] = () => {
      const { used_heap_size: used, external_memory: outside } = v8.getHeapStatistics()
      return { used, outside }
    }
    return capacity > 0 ? { capacity, read } : null
  } catch {
    return null
  }
}

/**
 * Estimates how much long-lived data the heap can hold. The limit that V8 reports includes the nursery, where objects
 * cannot stay, and no API gives the nursery's size. A worker knows its own resource limits, but not the flags of the
 * process, which override them. So the lowest estimate is used.
 */
function capacityOf({ heap_size_limit: limit }: V8.HeapInfo): number {
  const flags = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`.replaceAll('_', '-')
  const flag = (name: string): number | undefined =>
    Number([...flags.matchAll(new RegExp(`--max-${name}-space-size[= ](\\d+)`, 'g'))].at(-1)?.[1]) * MB || undefined
  const stated = flag('old')
  if (stated) return Math.min(stated, limit)

  const { maxOldGenerationSizeMb = Infinity, maxYoungGenerationSizeMb } =
    process.getBuiltinModule('worker_threads').resourceLimits
  const usualNursery = maxYoungGenerationSizeMb ? maxYoungGenerationSizeMb * MB : Math.max(48 * MB, limit / 10)
  const nursery = SEMI_SPACES * (flag('semi') ?? 0) || usualNursery
  return Math.min(maxOldGenerationSizeMb * MB, Math.max(limit - nursery, limit / 8))
}
