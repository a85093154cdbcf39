// While an async host function holds a block, calls of it count against the run that passed it.

import { areSameLimits, type AllLimits } from '../../scheduler/limits.js'
import type { Run } from '../../scheduler/run.js'
import { currentRun } from '../../scheduler/thread.js'
import { Block } from '../../values/handles.js'

const lenders = new WeakMap<Block, Map<Promise<unknown>, Run>>()

export function lend(block: Block, until: Promise<unknown>): void {
  const loans = lenders.get(block) ?? new Map<Promise<unknown>, Run>()
  const takeBack = (): boolean => loans.delete(until)
  lenders.set(block, loans.set(until, currentRun()))
  until.then(takeBack, takeBack)
}

/** Several runs may have lent one block. A function that was made of it knows its own by their `limits`. */
export function lenderOf(value: unknown, limits?: AllLimits): Run | undefined {
  let lender: Run | undefined
  for (const run of (value instanceof Block && lenders.get(value)?.values()) || []) {
    if (limits && !areSameLimits(run.limits, limits)) continue
    if (!run.isOver) return run
    lender = run
  }
  return lender
}
