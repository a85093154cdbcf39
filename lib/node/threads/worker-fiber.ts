// The worker's side of a fiber that has moved. It runs the fiber from its beginning, as a run of its own, and performs
// no effects itself. An effect that already happened at home returns its logged result. For a new one, the fiber sends
// a wire message home and waits for the reply.

import { asGabError, GabError, panic } from '../../base/errors.js'
import { tailCall } from '../../runtime/calls.js'
import { after } from '../../runtime/continuation.js'
import { machine, many, SUSPEND, type EffectHandler, type Result } from '../../runtime/machine.js'
import type { Fiber } from '../../scheduler/fiber.js'
import type { Run } from '../../scheduler/run.js'
import { currentFiber, currentRun } from '../../scheduler/thread.js'
import type { Value } from '../../values/value.js'
import { newObjectsIn } from './identities.js'
import type { RefTable } from './ref-table.js'
import { rngFor } from './rng.js'
import type { Cost, Reply, Report, WireMessageToHome, WireMessageToWorker } from './wire-messages.js'

/** The stack trace sent home is cut at this depth, because one is taken at every effect. A panic's is not cut. */
const MOST_SENDS = 1000
const SENDS_AT_EACH_END = 10

const workerFibers = new WeakMap<Fiber, WorkerFiber>()

/** The interpreter's `random` option on a worker. It draws from the current fiber's own generator. */
export function drawOnWorker(): number {
  return workerFibers.get(currentFiber())?.rng?.() as number
}

type Start = Extract<WireMessageToWorker, { kind: 'start' }>

export class WorkerFiber {
  readonly rng: (() => number) | undefined
  private readonly replies: Reply[]
  private readonly seen = new WeakSet<object>()
  private run!: Run
  private fiber!: Fiber
  private most: Cost
  private effects = 0
  private stepsTold = 0
  private wake: (() => void) | undefined
  private isOver = false
  /** Set before each wire message is posted and cleared after, so it stays set if packing the message throws. */
  private isTooLarge = false

  constructor(
    private readonly start: Start,
    private readonly refs: RefTable,
    private readonly post: (wireMessage: WireMessageToHome) => void,
  ) {
    this.replies = start.replies.toReversed()
    this.most = start.most
    this.rng = start.seed && rngFor(start.seed)
  }

  async runToEnd(): Promise<void> {
    const { block, args, depth } = this.start
    const start = (): Result => {
      ;[this.run, this.fiber] = [currentRun(), currentFiber()]
      workerFibers.set(this.fiber, this)
      this.fiber.onEffect = machine.onEffect = this.onEffect
      this.setLimits()
      return tailCall(block, args)
    }
    try {
      const values = await this.refs.interpreter.runAsync({ start, finish: (all) => all }, { limits: { depth } })
      this.send({ kind: 'done', values })
      this.refs.forgetHeld()
    } catch (thrown) {
      const { code, message, hints, span, trace, omittedFrames } = asGabError(thrown)
      this.send({ kind: 'failed', error: { code, message, hints, span, trace, omittedFrames } })
    }
  }

  receive(reply: Reply, most: Cost): void {
    this.replies.unshift(reply)
    this.most = most
    this.wake?.()
  }

  drop(): void {
    this.isOver = true
    this.run.fail(new GabError('aborted', 'home has no more use for it'))
  }

  /** Tells home of the fiber's progress, if it has made any. Call this only between the fiber's turns. */
  report(): void {
    if (this.run.budget.stepsSpent > this.stepsTold && !this.wake && !this.run.isOver) this.send({ kind: 'computing' })
  }

  private readonly onEffect: EffectHandler = (native, self, args) => {
    if (this.rng && native.builtin?.drawsRandom) return native.invoke(self, args)
    if (this.replies.length > 0) return this.answer(self, args)
    // Suspending moves the sends in progress onto the fiber's heap stack, where `send` can read them for the trace.
    return after(SUSPEND, () => {
      if (this.replies.length > 0) return this.answer(self, args)
      this.run.budget.settle()
      this.send({ kind: 'effect', native, self, args })
      const waiting = this.run.waitOutside((wake) => {
        this.wake = wake
        return () => (this.wake = undefined)
      })
      return after(waiting, () => this.answer(self, args))
    })
  }

  private answer(self: Value, args: readonly Value[]): Result {
    const { values, newIds } = this.replies.pop() as Reply
    if (newIds && !this.recognise(newObjectsIn([self, ...args], this.seen), newIds)) {
      this.send({ kind: 'refused' })
      this.isOver = true
      throw panic('it cannot be repeated here')
    }
    this.effects++
    this.setLimits()
    return many(values)
  }

  /**
   * Gives the objects that the replay made the ids that their originals have at home. Returns false if an id already
   * belongs to another object here, because the original reached this worker by another route.
   */
  private recognise(made: readonly object[], ids: readonly number[]): boolean {
    const { identities } = this.refs
    // Home may have cached records in which these objects still have the ids that this worker gave them.
    if (ids.some((id) => !identities.find(id))) this.refs.forgetHeld()
    return ids.every((id, index) => (identities.find(id) ?? identities.bind(id, made[index])) === made[index])
  }

  private setLimits(): void {
    const { budget } = this.run
    const fuel = budget.settle()
    budget.allowed = { steps: this.most.steps, allocation: this.most.bytes }
    budget.lend(fuel)
  }

  private send(news: Report): void {
    if (this.isOver) return
    const { stepsSpent: steps, bytesSpent: bytes } = this.run.budget
    const sends = this.fiber.stack.traceInto([], MOST_SENDS)
    const omitted = sends.splice(SENDS_AT_EACH_END, Math.max(sends.length - 2 * SENDS_AT_EACH_END, 0)).length
    this.stepsTold = steps
    const { effects, isTooLarge } = this
    this.isTooLarge = true
    this.post({ ...news, fiber: this.start.fiber, steps, bytes, effects, sends, omitted, isTooLarge })
    this.isTooLarge = false
  }
}
