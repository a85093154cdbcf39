// Lets fibers take turns at work that may wait halfway: an atom's swap, or a module's loading.

import type { Steps } from '../runtime/continuation.js'
import { NIL } from '../values/message.js'
import type { Fiber } from './fiber.js'
import { Queue } from './queue.js'
import { currentFiber } from './thread.js'

export class Lock {
  private readonly waiters = new Queue<Fiber>()
  owner: Fiber | undefined

  /** For the memory limit. */
  get held(): unknown[] {
    return [this.waiters, this.owner]
  }

  /** Does `work` once it is this fiber's turn. A panic or a dropped fiber lets go of the lock too. */
  *hold<Out>(work: Steps<Out>): Steps<Out> {
    const fiber = currentFiber()
    try {
      if (this.owner === undefined) this.owner = fiber
      else {
        fiber.run?.noteUseOf(this.owner.startedBy)
        yield fiber.waitIn(this.waiters)
      }
      return yield* work
    } finally {
      if (this.owner === fiber) {
        this.owner = this.waiters.shift()
        this.owner?.wake([NIL])
      }
    }
  }
}
