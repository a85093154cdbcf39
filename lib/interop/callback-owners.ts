// A block that is passed to an async host function may be called after that function's first `await`, when no run is
// under way. The run that passed it is its "owner" until the function's promise settles, and such calls count against
// the owner's limits.

import { areSameLimits, type AllLimits } from '../scheduler/limits.js'
import type { Run } from '../scheduler/run.js'
import { currentRun } from '../scheduler/thread.js'
import { Block } from '../values/handles.js'

const owners = new WeakMap<Block, Map<Promise<unknown>, Run>>()

export function noteOwner(block: Block, until: Promise<unknown>): void {
  const loans = owners.get(block) ?? new Map<Promise<unknown>, Run>()
  const takeBack = (): boolean => loans.delete(until)
  owners.set(block, loans.set(until, currentRun()))
  until.then(takeBack, takeBack)
}

/** Several runs may own one block. A JavaScript function that was made of the block picks its own by their `limits`. */
export function ownerOf(value: unknown, limits?: AllLimits): Run | undefined {
  let owner: Run | undefined
  for (const run of (value instanceof Block && owners.get(value)?.values()) || []) {
    if (limits && !areSameLimits(run.limits, limits)) continue
    if (!run.isOver) return run
    owner = run
  }
  return owner
}
