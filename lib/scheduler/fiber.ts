// A fiber: a stack of continuations, and the loop that resumes them until the fiber ends, waits, or its turn is over.

import type { AsyncContext } from '../base/async-context.js'
import { meter } from '../base/meter.js'
import type { Frame } from '../runtime/blocks.js'
import { MIN_WEIGHT, startFrame } from '../runtime/calls.js'
import { HeapStack } from '../runtime/heap-stack.js'
import {
  machine,
  many,
  NOTHING,
  SUSPEND,
  TAIL,
  valuesOf,
  type EffectHandler,
  type Result,
  type Settled,
} from '../runtime/machine.js'
import { FiberHandle } from '../values/handles.js'
import { ERR, NIL } from '../values/message.js'
import type { Value } from '../values/value.js'
import type { FiberGroup } from './fiber-group.js'
import type { Interpreter } from './interpreter.js'
import { Queue, type Origin, type Waiter } from './queue.js'
import type { Run } from './run.js'
import { noteMoveToHeap } from './stack-room.js'
import { currentFiber, thread } from './thread.js'

export class Fiber extends FiberHandle implements Waiter {
  queue: Queue | undefined = undefined
  ahead: Waiter | undefined = undefined
  behind: Waiter | undefined = undefined
  payload = NOTHING
  stack = new HeapStack()
  /** What `await` answers, once the fiber is done. */
  outcome: readonly Value[] | undefined = undefined
  /** Set while the fiber waits on the event loop; it calls the wait off. */
  cancelWait: (() => void) | undefined = undefined
  /** The run that it counts against. A fiber left waiting when its run ended has none until it is woken. */
  run: Run | undefined
  readonly startedBy: number
  readonly interpreter: Interpreter
  /** The host's context when the run that started it began. A sync run needs none until it starts a second fiber. */
  context: AsyncContext | undefined = undefined
  /** Whether it has panicked, and nobody has awaited it since. */
  hasUnawaitedPanic = false
  /** Set during its turn, also while a host function has other fibers run inside that. */
  isRunning = false
  isCancelled = false
  /** It becomes `machine.onEffect` during the fiber's turns. */
  onEffect: EffectHandler | undefined = undefined
  /** What the interpreter's Migrator keeps for this fiber. */
  migration: object | undefined = undefined
  /** The innermost `timeout` or `map_concurrent` that it is under. */
  group: FiberGroup | undefined = undefined
  /** Under a memory limit, what `start` holds. */
  startedWith: readonly unknown[] | undefined = undefined
  private aborter: AbortController | undefined = undefined
  private awaiters: Queue | undefined = undefined
  private waitsOnHost = false
  /** The channel that has handed it values which it has not used yet. If it is cancelled first, they go back there. */
  private origin: Origin | undefined = undefined

  constructor(
    run: Run,
    /** What it does first. */
    public start: (() => Result) | undefined,
  ) {
    super()
    this.run = run
    this.startedBy = run.id
    this.interpreter = run.interpreter
  }

  get isWaiting(): boolean {
    return this.queue !== undefined || this.cancelWait !== undefined
  }

  /** What it keeps alive, for the memory limit. */
  get held(): readonly unknown[] {
    return [this.startedWith, this.stack, this.payload, this.outcome, this.awaiters]
  }

  /** For the host functions that it calls. */
  get signal(): AbortSignal {
    if (this.aborter) return this.aborter.signal
    const { signal } = (this.aborter = new AbortController())
    // Each `fetch` leaves a listener until it is collected, which Node would take for a leak.
    ;(globalThis.process as Partial<NodeJS.Process> | undefined)
      ?.getBuiltinModule?.('events')
      .setMaxListeners(0, signal)
    return signal
  }

  /** Runs until the fiber is done, and then answers its values; or until it waits or its turn is over. */
  advance(maxStack: number, maxDepth: number): readonly Value[] | undefined {
    const { stack, start } = this
    this.start = this.startedWith = undefined
    machine.stack = maxStack + machine.extraStack
    let result: Result = many(this.payload)
    this.payload = NOTHING
    this.origin = undefined
    if (start) result = start()
    for (;;) {
      if (result === SUSPEND) {
        stack.absorb(maxDepth)
        if (this.isWaiting || meter.fuel < 0 || machine.isPausing || this.isCancelled) return undefined
        if (thread.reentries === 1) noteMoveToHeap()
        result = NIL
      }
      // The room on the JS stack is cut to the depth that is left. So recursion past the limit always suspends, and
      // `absorb` is the only place that has to check the depth.
      machine.stack = Math.min(maxStack + machine.extraStack, (maxDepth - stack.depth) * MIN_WEIGHT)
      if (result === TAIL) {
        stack.dropTailReturns()
        result = startFrame(machine.tailFrame as Frame, machine.stack)
      } else {
        const continuation = stack.pop()
        if (continuation === undefined) return valuesOf(result)
        result = continuation.resume(result)
      }
    }
  }

  /** Joins `queue`. The caller must answer this SUSPEND at once. */
  waitIn(queue: Queue, payload = NOTHING): Settled {
    this.payload = payload
    queue.add(this)
    if (queue.isHosts) this.setWaitsOnHost(true)
    return SUSPEND
  }

  /** Makes it ready. `answers` are what its wait is to answer. */
  wake(answers: readonly Value[], origin?: Origin): void {
    this.payload = answers
    this.origin = origin
    this.cancelWait?.()
    if (this.waitsOnHost) this.setWaitsOnHost(false)
    const run = this.run ?? this.interpreter.wakingRun(this)
    run?.schedule(this)
  }

  /** What the running fiber gets for sending `await:` to this one. */
  await(): Settled {
    const awaiter = currentFiber()
    awaiter.run?.noteUseOf(this.startedBy)
    if (this.outcome === undefined) return awaiter.waitIn((this.awaiters ??= new Queue()))
    if (this.hasUnawaitedPanic) this.run?.panics?.markAwaited(this)
    return many(this.outcome)
  }

  end(outcome: readonly Value[]): void {
    this.outcome = outcome
    this.start = this.startedWith = undefined
    this.interpreter.migrator?.onEnd(this)
    this.awaiters?.wakeAll(outcome)
    this.group?.remove(this)
  }

  /** Ends it with `(err: reason)`. Answers whether another fiber was awaiting it. */
  fail(reason: string): boolean {
    if (this.outcome) return false
    const isAwaited = this.awaiters?.isEmpty === false
    this.stack.abandon()
    this.end([ERR, reason])
    return isAwaited
  }

  /** Ends it where it is. One that is running ends as soon as it leaves the JS stack. */
  cancel(): void {
    if (this.outcome !== undefined) return
    this.isCancelled = true
    if (this.isRunning) return
    this.stopWaiting()
    this.origin?.takeBack(this.payload.slice(1))
    this.run?.release(this)
    this.fail('Cancelled')
    this.abortHostCalls()
  }

  /** Fires its signal, whose listeners are the host's code. */
  abortHostCalls(): void {
    const { aborter, context } = this
    if (aborter && context) context.run(() => aborter.abort())
    else aborter?.abort()
  }

  stopWaiting(): void {
    this.queue?.remove(this)
    this.cancelWait?.()
    if (this.waitsOnHost) this.setWaitsOnHost(false)
  }

  private setWaitsOnHost(waits: boolean): void {
    this.waitsOnHost = waits
    this.interpreter.fibersWaitingOnHost += waits ? 1 : -1
    if (this.run) this.run.fibersWaitingOnHost += waits ? 1 : -1
  }
}
