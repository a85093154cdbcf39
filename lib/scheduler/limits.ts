// The limits that a host can set on a run.

import { misuse } from '../base/errors.js'

/** Bounds on one run, with its fibers and the calls nested in it. Passing one fails the run with `limit`. `Infinity` lifts a bound. */
export interface Limits {
  /** Calls, and the work inside builtins in proportion to its size. No limit by default. */
  steps?: number
  /** Milliseconds on the clock, waits included. No limit by default. */
  timeMs?: number
  /** Roughly the bytes of all values made in the run, whether kept or not. No limit by default. */
  allocation?: number
  /** Roughly the bytes that the run holds at once, with what scripts have left in its interpreter or session. No limit by default. */
  memory?: number
  /** Frames in one fiber. 1,000,000 by default. */
  depth?: number
  /** Characters in one source. 16 MiB by default. */
  sourceLength?: number
  /** How deep brackets, blocks and assignments may nest in a source. 100 by default. */
  nesting?: number
}

/** What one run has used, with the calls nested in it, in the units of its {@link Limits}. */
export interface Usage {
  /** As {@link Limits.steps} counts them. */
  readonly steps: number
  /** As {@link Limits.allocation} counts it. */
  readonly allocation: number
  /** As {@link Limits.timeMs} counts it. */
  readonly timeMs: number
}

/** @internal */
export type AllLimits = Readonly<Required<Limits>>

/** @internal */
export const DEFAULT_LIMITS: AllLimits = {
  steps: Infinity,
  timeMs: Infinity,
  allocation: Infinity,
  memory: Infinity,
  depth: 1_000_000,
  sourceLength: 16 * 2 ** 20,
  nesting: 100,
}

/** @internal A limit that is misspelt or not a number would protect nothing, so it is refused. */
export function overrideLimits(base: AllLimits, changes: Limits | undefined): AllLimits {
  if (changes === undefined) return base
  if (typeof changes !== 'object') throw misuse('limits must be an object, such as { steps: 1000 }')
  const limits = { ...base }
  for (const [name, value] of Object.entries(changes ?? {}) as [keyof Limits, unknown][]) {
    if (!Object.hasOwn(base, name)) {
      throw misuse(`there is no limit named ${name}; the limits are ${Object.keys(base).join(', ')}`)
    }
    if (typeof value === 'number' && value >= 0) limits[name] = name === 'timeMs' ? value : Math.floor(value)
    else if (value !== undefined) throw misuse(`the ${name} limit must be a number, 0 or more`)
  }
  return limits
}

/** @internal */
export function areSameLimits(a: AllLimits | undefined, b: AllLimits | undefined): boolean {
  if (a === b || a === undefined || b === undefined) return a === b
  return (Object.keys(a) as (keyof Limits)[]).every((name) => a[name] === b[name])
}
