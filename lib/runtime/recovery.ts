// Catching a panic in the fiber where it happens.
//
// A Recovery is a mark on the fiber's heap stack. When a panic leaves the JS stack, the scheduler drops the
// continuations above the nearest mark, and the fiber goes on from there.

import type { GabError } from '../base/errors.js'
import type { Block } from '../values/handles.js'
import type { Value } from '../values/value.js'
import { callWith } from './calls.js'
import { after, Continuation, suspend } from './continuation.js'
import { SUSPEND, type Answer, type Result, type Settled } from './machine.js'

export class Recovery extends Continuation {
  constructor(
    readonly resume: (answer: Answer) => Result,
    readonly recover: (error: GabError) => Result,
  ) {
    super()
  }

  get size(): number {
    return 200
  }
}

/** Calls `block`, and goes on with `next`, or with `recover` if it panics. */
export function callRecovering(
  block: Block,
  args: readonly Value[],
  next: Recovery['resume'],
  recover: Recovery['recover'],
): Settled {
  // It suspends before the call, so that the mark is in place. The fiber then goes on at once.
  after(SUSPEND, () => callWith(block, args))
  return suspend(new Recovery(next, recover))
}
