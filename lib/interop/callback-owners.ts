// While an async host function holds a block, calls of it count against the run that passed it.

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

/** Several runs may have lent one block. A function that was made of it knows its own by their `limits`. */
export function ownerOf(value: unknown, limits?: AllLimits): Run | undefined {
  let owner: Run | undefined
  for (const run of (value instanceof Block && owners.get(value)?.values()) || []) {
    if (limits && !areSameLimits(run.limits, limits)) continue
    if (!run.isOver) return run
    owner = run
  }
  return owner
}
