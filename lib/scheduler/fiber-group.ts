// The fibers under one `timeout` or `map_concurrent`, which are cancelled together.
//
// The fiber that sent the message is the group's "owner". The fibers that the builtin starts are its "calls", and the
// owner waits for those. A fiber joins the group of the fiber that makes it, so the group also has all that the calls
// have made. Groups nest through their owners: to cancel an owner drops its stack, and that cancels its group.

import { panic, type GabError } from '../base/errors.js'
import { spend } from '../base/meter.js'
import type { Steps } from '../runtime/continuation.js'
import { NOTHING } from '../runtime/machine.js'
import { OK } from '../values/message.js'
import type { Value } from '../values/value.js'
import type { Fiber } from './fiber.js'
import { Queue } from './queue.js'
import { currentFiber } from './thread.js'

/** The groups that are being cancelled. They go in turn, since they may nest deeper than the JS stack has room for. */
const cancelling: FiberGroup[] = []

export class FiberGroup {
  isCancelled = false
  /** When it is to be cancelled, on its interpreter's clock. */
  deadline = Infinity
  private readonly outer = currentFiber().group
  private readonly members = new Set<Fiber>()
  /** The calls under way, each with what takes its values. */
  private readonly calls = new Map<Fiber, (values: readonly Value[]) => void>()
  private readonly owner = new Queue()
  /** The fiber that waits for any call to end. */
  private readonly starter = new Queue()
  private panic: GabError | undefined = undefined

  add(fiber: Fiber): void {
    fiber.group = this
    this.members.add(fiber)
  }

  /** Makes one of its fibers a call. */
  follow(call: Fiber, onAnswer: (values: readonly Value[]) => void): void {
    this.calls.set(call, onAnswer)
  }

  /** For a fiber that has ended. */
  remove(fiber: Fiber): void {
    // A cancelled fiber keeps its group, which tells the host's later calls back that they are no longer wanted.
    if (!this.isCancelled) fiber.group = undefined
    this.members.delete(fiber)
    const onAnswer = this.calls.get(fiber)
    if (onAnswer === undefined) return
    this.calls.delete(fiber)
    const [status, ...values] = fiber.outcome as readonly Value[]
    if (status === OK) onAnswer(values)
    else if (!this.isCancelled) {
      // If it has not panicked, it was dropped with a run that failed.
      this.panic ??= panic(values[0] as string)
      this.cancel()
    }
    this.starter.wakeAll(NOTHING)
    if (this.calls.size === 0) this.owner.wakeAll(NOTHING)
  }

  /** Answers whether the panic is passed on to the owner, as that of a call is. */
  takePanic(fiber: Fiber, error: GabError): boolean {
    if (this.calls.has(fiber)) this.panic ??= error
    return this.calls.has(fiber)
  }

  /** Waits until fewer than `count` calls are under way. */
  *fewerThan(count: number): Steps<void> {
    while (this.calls.size >= count) yield currentFiber().waitIn(this.starter)
  }

  /**
   * For the owner: waits for all the calls, and passes a panic on. Answers whether they have all answered. If so, the
   * fibers that they made go on, in the owner's own group.
   */
  *join(): Steps<boolean> {
    const owner = currentFiber()
    try {
      yield owner.waitIn(this.owner)
      if (this.panic) throw this.panic
      if (this.isCancelled) return false
      spend(this.members.size)
      for (const fiber of this.members) {
        fiber.group = undefined
        owner.group?.add(fiber)
      }
      this.members.clear()
      this.deadline = Infinity
      return true
    } finally {
      if (this.members.size > 0) this.cancel()
    }
  }

  /** No timer can fire during a sync call back from the host, so such a run calls this now and then. */
  watchClock(now: number): void {
    const groups: FiberGroup[] = [this]
    for (const group of groups) {
      if (now >= group.deadline) group.cancel()
      if (group.outer) groups.push(group.outer)
    }
  }

  cancel(): void {
    if (this.isCancelled) return
    this.isCancelled = true
    if (cancelling.push(this) > 1) return
    try {
      for (const { members } of cancelling) {
        // None may be handed a value that another lets go of, so they all stop waiting first.
        for (const fiber of members) fiber.stopWaiting()
        for (const fiber of members) fiber.cancel()
      }
    } finally {
      cancelling.length = 0
    }
  }
}
