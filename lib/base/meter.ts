// Counts work and memory. Anything whose cost grows with its input reports here before it starts.
// The counters hold a small allowance, so the common case is one subtraction; when one runs out,
// the running budget (scheduler/budget.ts) settles up, and throws if a limit is passed.
//
// What a run pays must not depend on what other runs have left in a cache. So work whose result is
// shared is either free, if what it works on has paid for as much, or is kept in the run's own memo.

import { GabError } from './errors.js'
import type { Memo } from './memo.js'

export interface Account {
  readonly memo: Memo
  charge(steps: number, bytes: number): void
  /** Throws if the heap has no room for `bytes` more. */
  needRoom(bytes: number): void
  /** Throws if time is up, and answers whether the event loop should have a turn. */
  wantsPause(): boolean
}

/** The most that a counter holds. It keeps both of them small integers to the engine. */
export const MAX_ALLOWANCE = 2 ** 29

/** Past this the engine aborts the process where it should throw. */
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
  /** A builtin does not end its turn halfway, so it may take the fuel down to here before the limits are checked. */
  floor: 0,
  bytes: MAX_ALLOWANCE,
  hasAllocationLimit: false,
  account: undefined as Account | undefined,
}

export function spend(steps: number): void {
  if (steps <= meter.fuel - meter.floor) meter.fuel -= steps
  else overdraw(steps, 0)
}

export function allocate(bytes: number): void {
  if (bytes <= meter.bytes) meter.bytes -= bytes
  else overdraw(0, bytes)
}

/** Pays for reading `length` characters or bytes. */
export function scan(length: number): void {
  spend(Math.floor(length / 16))
}

/** Pays for writing `length` characters or bytes. */
export function allocateText(length: number): void {
  allocate(length + SIZE.item)
  scan(length)
}

/** Counts the steps of `work`, but lets no limit stop it: for making an error, which a limit error would hide. */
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
  const { fuel, floor, bytes, account, hasAllocationLimit } = meter
  meter.account = undefined
  meter.fuel = meter.bytes = MAX_ALLOWANCE
  try {
    return work()
  } finally {
    meter.fuel = fuel
    meter.floor = floor
    meter.bytes = bytes
    meter.account = account
    meter.hasAllocationLimit = hasAllocationLimit
  }
}

/** Call before making an array of `count` values. */
export function checkCount(count: number): void {
  if (count < LARGE_ARRAY) return
  if (count > MAX_ITEMS) throw new GabError('limit', `a record or tuple cannot hold more than ${MAX_ITEMS} values`)
  // An array grows by moving to one half as long again, all at once.
  if (count % LARGE_ARRAY === 0) meter.account?.needRoom(2 * SIZE.slot * count)
}

function overdraw(steps: number, bytes: number): void {
  if (meter.account) meter.account.charge(steps, bytes)
  else meter.fuel = meter.bytes = MAX_ALLOWANCE
}
