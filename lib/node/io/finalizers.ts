// Scripts seldom close what they open, so a stream that nobody holds any more is released for them. Only the garbage
// collector can tell, and descriptors may run out long before memory does. So it is asked, when sockets pile up.

import { readFileSync } from 'node:fs'
import { collectGarbage } from '../../base/heap.js'
import type { Releasable } from './holdings.js'

const MAX_PILE = 1024
const QUIET_MS = 1000
/** Collecting for the sake of idle sockets takes at most this part of the time. */
const SHARE_OF_TIME = 0.01

const registry = new FinalizationRegistry<Releasable>((device) => device.release())
const sockets = new Map<Releasable, WeakRef<object>>()
let survivors = 0
let lastSweepMs = 0
let timer: NodeJS.Timeout | undefined
let limit: number | undefined

/** How many descriptors the process may hold. Only Linux tells cheaply; elsewhere this is the usual least. */
export function descriptorLimit(): number {
  try {
    return (limit ??= Number(/Max open files +(\d+)/.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? 256))
  } catch {
    return (limit = 256)
  }
}

/** `device` must not hold `stream`. */
export function releaseWhenCollected(stream: object, device: Releasable): void {
  registry.register(stream, device)
}

export function watchSocket(stream: object, device: Releasable): void {
  releaseWhenCollected(stream, device)
  sockets.set(device, new WeakRef(stream))
  survivors = Math.min(survivors, sockets.size)
  const room = Math.min((descriptorLimit() - survivors) / 4, Math.max(MAX_PILE, survivors))
  if (sockets.size - survivors > Math.max(room, 8)) sweep()
}

export function stopWatchingSocket(device: Releasable): void {
  sockets.delete(device)
}

/** For when a peer has left: if its socket is still open in a while, it may have been forgotten. */
export function sweepLater(device: Releasable): void {
  suspects.add(device)
  timer ??= setTimeout(sweepForSuspects, Math.max(QUIET_MS, lastSweepMs / SHARE_OF_TIME)).unref()
}

const suspects = new Set<Releasable>()

function sweepForSuspects(): void {
  if ([...suspects].some((device) => sockets.has(device))) sweep()
  suspects.clear()
  timer = undefined
}

function sweep(): void {
  const start = performance.now()
  collectGarbage()
  for (const [device, stream] of sockets) {
    if (stream.deref() !== undefined) continue
    sockets.delete(device)
    device.release()
  }
  survivors = sockets.size
  lastSweepMs = performance.now() - start
}
