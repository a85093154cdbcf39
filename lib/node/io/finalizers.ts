// Closes streams once they have been garbage-collected, because scripts seldom close what they open. File descriptors
// may run out long before memory pressure triggers a collection, so one is forced when open sockets accumulate.

import { readFileSync } from 'node:fs'
import { collectGarbage } from '../../base/heap.js'
import type { Releasable } from './holdings.js'

const MAX_PILE = 1024
const QUIET_MS = 1000
/** Collections forced to reclaim idle sockets take at most this fraction of the time. */
const SHARE_OF_TIME = 0.01

const registry = new FinalizationRegistry<Releasable>((device) => device.release())
const sockets = new Map<Releasable, WeakRef<object>>()
let survivors = 0
let lastSweepMs = 0
let timer: NodeJS.Timeout | undefined
let limit: number | undefined

/** How many descriptors the process may hold. Only Linux reports it cheaply. Elsewhere the usual minimum is assumed. */
export function descriptorLimit(): number {
  try {
    return (limit ??= Number(/Max open files +(\d+)/.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? 256))
  } catch {
    return (limit = 256)
  }
}

/** `device` must not refer to `stream`, or the stream would never be garbage-collected. */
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

/**
 * Call when a peer has disconnected. If the socket is still open a while later, the script may have dropped it without
 * closing it, so a collection is forced.
 */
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
