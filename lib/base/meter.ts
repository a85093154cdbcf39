// Metering: counts the steps and the memory that a run uses. Any operation whose cost grows with its input reports here
// before it starts. The counters hold a small allowance, so the common case is one subtraction. When one runs out, the
// current run's budget (scheduler/budget.ts) is charged, and throws if a limit is exceeded.
//
// What a run is charged must not depend on what other runs have left in a cache. So a cached result is handled in one
// of two ways. Either the work is not metered, because making its input was already charged as much, or the result is
// kept in the run's own Memo.

import { GabError } from './errors.js'
import type { Memo } from './memo.js'

export interface Account {
  readonly memo: Memo
  charge(steps: number, bytes: number): void
  /** Throws if the heap has no room for `bytes` more. */
  needRoom(bytes: number): void
  /** Throws if the time limit has passed. Otherwise returns whether to pause and let the event loop run. */
  wantsPause(): boolean
}

/** Hears of memory that is not taken or freed when one would think. */
export interface MemoryWatcher {
  /** A long string may take its memory long after it is made: see text/ropes.ts. */
  noteJoined(length: number): void
  noteRead(length: number): void
  /** The engine keeps the target of a new WeakRef alive until the event loop turns. */
  notePinned(target: object): void
}

/** Shorter strings are not watched, because to copy one takes no longer than a step or two. */
export const LONG_TEXT = 2 ** 12

/** The largest value of a counter. It keeps both `fuel` and `bytes` in the engine's fast small-integer range. */
export const MAX_ALLOWANCE = 2 ** 29

/** The longest array allowed. Beyond this, the engine aborts the process instead of throwing. */
const MAX_ITEMS = 2 ** 25
const LARGE_ARRAY = 2 ** 16

/** Rough sizes, in bytes. */
export const SIZE = {
  slot: 8,
  item: 16,
  pair: 160,
  record: 120,
  update: 200,
  block: 64,
  message: 200,
  fiber: 400,
  definition: 400,
} as const

export const meter = {
  /** Steps left in this fiber's turn. The next call after it drops below zero ends the turn. */
  fuel: MAX_ALLOWANCE,
  /** `spend` cannot end a turn, so a builtin may run the fuel down to this before limits are checked. */
  floor: 0,
  bytes: MAX_ALLOWANCE,
  hasAllocationLimit: false,
  account: undefined as Account | undefined,
  /** Set under a memory limit. */
  memory: undefined as MemoryWatcher | undefined,
}

export function spend(steps: number): void {
  if (steps <= meter.fuel - meter.floor) meter.fuel -= steps
  else overdraw(steps, 0)
}

export function allocate(bytes: number): void {
  if (bytes <= meter.bytes) meter.bytes -= bytes
  else overdraw(0, bytes)
}

/** Charges for reading `length` characters or bytes. */
export function scan(length: number): void {
  if (length >= LONG_TEXT) meter.memory?.noteRead(length)
  spend(Math.floor(length / 16))
}

/** Charges for writing `length` characters or bytes. */
export function allocateText(length: number): void {
  allocate(length + SIZE.item)
  scan(length)
}

/**
 * Counts the steps of `work`, but lets no limit stop it. Used while building an error, which a limit error would
 * otherwise replace.
 */
export function onCredit<Out>(work: () => Out): Out {
  const { floor, bytes } = meter
  Object.assign(meter, { floor: -MAX_ALLOWANCE, bytes: MAX_ALLOWANCE })
  try {
    return work()
  } finally {
    Object.assign(meter, { floor, bytes })
  }
}

/** Does `work` without counting it. */
export function forFree<Out>(work: () => Out): Out {
  const { fuel, floor, bytes, account, memory, hasAllocationLimit } = meter
  meter.account = meter.memory = undefined
  meter.fuel = meter.bytes = MAX_ALLOWANCE
  try {
    return work()
  } finally {
    meter.fuel = fuel
    meter.floor = floor
    meter.bytes = bytes
    meter.account = account
    meter.memory = memory
    meter.hasAllocationLimit = hasAllocationLimit
  }
}

/** Call before making an array of `count` values. */
export function checkCount(count: number): void {
  if (count < LARGE_ARRAY) return
  if (count > MAX_ITEMS) throw new GabError('limit', `a record or tuple cannot hold more than ${MAX_ITEMS} values`)
  // A growing array is reallocated at 1.5 times its size in one go, so check ahead that the heap has room.
  if (count % LARGE_ARRAY === 0) meter.account?.needRoom(2 * SIZE.slot * count)
}

function overdraw(steps: number, bytes: number): void {
  if (meter.account) meter.account.charge(steps, bytes)
  else meter.fuel = meter.bytes = MAX_ALLOWANCE
}
