// A block that is passed to an async host function may be called after that function's first `await`, when no run is
// under way. The fiber that passed it is its "owner" until the function's promise settles. Such calls count against the
// limits of that fiber's run, and a `timeout` that the fiber is under covers them.

import type { Caller } from '../scheduler/interpreter.js'
import { areSameLimits, type AllLimits } from '../scheduler/limits.js'
import { currentFiber, currentRun } from '../scheduler/thread.js'
import { Block } from '../values/handles.js'

const owners = new WeakMap<Block, Map<Promise<unknown>, Caller>>()

export function noteOwner(block: Block, until: Promise<unknown>): void {
  const loans = owners.get(block) ?? new Map<Promise<unknown>, Caller>()
  const takeBack = (): boolean => loans.delete(until)
  owners.set(block, loans.set(until, { run: currentRun(), fiber: currentFiber() }))
  until.then(takeBack, takeBack)
}

/** Several runs may own one block. A JavaScript function that was made of the block picks its own by their `limits`. */
export function ownerOf(value: unknown, limits?: AllLimits): Caller | undefined {
  let found: Caller | undefined
  for (const owner of (value instanceof Block && owners.get(value)?.values()) || []) {
    if (limits && !areSameLimits(owner.run.limits, limits)) continue
    if (!owner.run.isOver && !owner.fiber.group?.isCancelled) return owner
    // One block may be passed again after a timeout. It is refused only if every call that has it was given up.
    if (found === undefined || found.fiber.group?.isCancelled) found = owner
  }
  return found
}
