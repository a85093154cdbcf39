// Home's side of a fiber that computes on a worker. The Fiber at home remains the real one: it performs the effects,
// waits in channel queues, is awaited and cancelled, and is charged against its run's limits. Its own stack is set
// aside and replaced by a loop that serves the worker's wire messages.
//
// If the move does not pay off, the fiber "comes home": it resumes the stack that was set aside, and replays the
// effects performed since then from their recorded results.

import { asGabError, GabError, type TracedSend } from '../../base/errors.js'
import { allocate, SIZE, spend } from '../../base/meter.js'
import { readSignature } from '../../builtins/signature.js'
import { Closure, Native } from '../../runtime/blocks.js'
import { CallSite } from '../../runtime/call-site.js'
import { BUILTIN_CALL, invoke } from '../../runtime/calls.js'
import { resumable, type Steps } from '../../runtime/continuation.js'
import { HeapStack } from '../../runtime/heap-stack.js'
import { machine, many, NOTHING, type EffectHandler, type Settled } from '../../runtime/machine.js'
import { AsyncRun } from '../../scheduler/async-run.js'
import type { Fiber } from '../../scheduler/fiber.js'
import { Queue } from '../../scheduler/queue.js'
import type { Run } from '../../scheduler/run.js'
import { currentRun } from '../../scheduler/thread.js'
import { NIL } from '../../values/message.js'
import type { Value } from '../../values/value.js'
import { LARGE } from './packing.js'
import type { ReplayLog } from './replay-log.js'
import { STEPS_PER_EFFECT, STEPS_PER_VALUE } from './weighing.js'
import type { Cost, Failure, Progress, WireMessageToHome } from './wire-messages.js'
import type { MessageListener, WorkerLink } from './worker-link.js'

/**
 * A fiber comes home once the overhead of its effects, measured in steps, exceeds both this and the number of steps
 * that it has computed.
 */
const LEAST_WASTE = 200 * STEPS_PER_EFFECT
/** Once the results of its effects total more values than this, they are discarded and it cannot come home. */
const MOST_REMEMBERED = 2 ** 20

/** The total cost that `fiber` can reach within its run's limits, given that it has been charged `cost` so far. */
export function ceiling(fiber: Fiber, cost: Cost): Cost {
  const { steps, bytes } = (fiber.run as Run).budget
  return { steps: cost.steps + steps, bytes: cost.bytes + bytes }
}

/**
 * How many blocks in an effect's arguments cannot outlive the effect: 0 or 1. A builtin whose first parameter is a
 * block, such as `atom\swap`, only calls that block. So nothing can keep it, unless the block refers to itself.
 */
function passingBlocksIn(wireMessage: WireMessageToHome): number {
  if (wireMessage.kind !== 'effect') return 0
  const [block] = wireMessage.args
  const isOnlyCalled = readSignature(wireMessage.native.builtin?.signature ?? '').parameters.at(0)?.kind === 'block'
  return isOnlyCalled && block instanceof Closure && !block.proto.knowsItself ? 1 : 0
}

/** A call site that adds the sends in progress on the worker to stack traces taken at home. */
class RemoteSite extends CallSite {
  progress: Progress | undefined = undefined

  override traceInto(all: TracedSend[]): void {
    const { sends = [], omitted = 0 } = this.progress ?? {}
    // A long trace keeps only its two ends, so any entry will do as padding for the omitted middle.
    const half = sends.length >> 1
    all.push(...sends.slice(0, half), ...new Array<TracedSend>(omitted).fill(sends[half]), ...sends.slice(half))
  }
}

export class RemoteFiber implements MessageListener {
  /** Set while the fiber waits for a wire message from the worker. */
  wake: (() => void) | undefined = undefined
  private readonly fiber: Fiber
  private readonly site = new RemoteSite(BUILTIN_CALL.selector, undefined, false)
  private readonly inbox: WireMessageToHome[] = []
  private loss: GabError | undefined = undefined
  private charged: Cost
  /**
   * The stack that is not in use. While the fiber is on the worker, this is its own stack as it was when it moved.
   * While it is coming home, this is the loop that serves the worker.
   */
  private idle: Pick<Fiber, 'stack' | 'start'>
  /** The results of its effects since it moved. Undefined once it cannot come home. */
  private answers: (readonly Value[])[] | undefined
  private remembered = 0
  /**
   * `waste` is the overhead of its effects so far, in steps. `copied` is the size of the last wire message received.
   */
  private waste = 0
  private copied = 0
  private state: 'on worker' | 'leaving' | 'catching up' = 'on worker'

  constructor(
    private readonly log: ReplayLog,
    private readonly link: WorkerLink,
  ) {
    const fiber = (this.fiber = log.fiber)
    this.charged = { steps: log.steps, bytes: log.bytes }
    // A fiber that has not had a turn was moved by the option that forces moves, and must stay on the worker.
    this.answers = log.steps > 0 ? [] : undefined
    const serve = new Native({ fixed: () => resumable(this.serving()) })
    this.idle = { stack: new HeapStack(), start: () => invoke(this.site, serve, NIL, NOTHING) }
    this.swapStacks(undefined)
    fiber.migration = this
    link.listen(log.number, this)
  }

  receive(wireMessage: WireMessageToHome, size: number, arrivals: number): void {
    // Home may keep a block or box that the fiber made on the worker. A replay at home would make a different object in
    // its place, so the fiber cannot come home after sending one.
    if (arrivals > 0 && arrivals > passingBlocksIn(wireMessage)) this.answers = undefined
    this.copied = size
    this.inbox.push(wireMessage)
    this.wake?.()
  }

  lose(error: () => GabError): void {
    const { fiber } = this
    this.loss = error()
    if (!fiber.isWaiting) return
    // It must not stay in a channel's queue, to take a value that it cannot use.
    fiber.stopWaiting()
    fiber.start = (): never => {
      throw this.loss as GabError
    }
    fiber.wake(NOTHING)
  }

  onEnd(): void {
    this.link.drop(this.log.number)
    this.fiber.migration = this.fiber.onEffect = undefined
  }

  draw(): number {
    return this.log.draw()
  }

  /**
   * Brings the fiber home if it is leaving the worker: it resumes from where it moved, and its effects return their
   * recorded results. The worker's copy is kept waiting until the replay ends, in case a new definition invalidates it.
   */
  beforeTurn(): void {
    if (this.state === 'on worker') return
    if (this.log.isOutdated) {
      if (this.state === 'catching up') this.swapStacks(undefined)
      this.state = 'on worker'
    } else if (this.state === 'leaving') {
      const { log, charged } = this
      this.fiber.run?.budget.book(log.steps - charged.steps, log.bytes - charged.bytes)
      this.swapStacks(this.repeating(this.answers?.reverse() ?? []))
      this.state = 'catching up'
    }
    this.answers = undefined
  }

  private repeating(answers: (readonly Value[])[]): EffectHandler {
    return (native, self, args) => {
      if (this.log.hasRng && native.builtin?.drawsRandom) return native.invoke(self, args)
      const values = answers.pop()
      if (values) return many(values)
      this.onEnd()
      machine.onEffect = undefined
      return native.invoke(self, args)
    }
  }

  private swapStacks(onEffect: EffectHandler | undefined): void {
    const { stack, start } = this.fiber
    Object.assign(this.fiber, this.idle, { onEffect })
    this.idle = { stack, start }
  }

  private *serving(): Steps {
    const { link, fiber } = this
    const { number } = this.log
    for (;;) {
      while (this.inbox.length === 0 && !this.loss) yield this.wait()
      const wireMessage = this.inbox.shift()
      if (!wireMessage) throw this.loss as GabError
      this.site.progress = wireMessage
      if (wireMessage.isTooLarge) yield* this.goingHome()
      if (wireMessage.kind === 'failed') throw this.errorOf(wireMessage, wireMessage.error)
      this.charge(wireMessage)
      if (wireMessage.kind === 'done') return many(wireMessage.values)
      if (wireMessage.kind !== 'effect') {
        link.shareDefinitions(number)
        continue
      }
      if (this.waste > Math.max(LEAST_WASTE, wireMessage.steps)) yield* this.goingHome()
      const values = yield invoke(BUILTIN_CALL, wireMessage.native, wireMessage.self, wireMessage.args) as Settled
      this.answers?.push(values)
      let size: number
      try {
        size = link.send({ kind: 'reply', fiber: number, reply: { values }, most: ceiling(fiber, this.charged) })
      } catch (thrown) {
        yield* this.goingHome()
        throw thrown
      }
      if ((this.remembered += size) > MOST_REMEMBERED) this.answers = undefined
      this.noteCopying(this.copied + size)
    }
  }

  /**
   * Accounts for the values that an effect copied. A fiber that can come home does so before it has copied much. Any
   * other is charged for the copying, or its limits would not bound that work.
   */
  private noteCopying(size: number): void {
    const values = size < LARGE ? 0 : Math.ceil(size)
    this.waste += STEPS_PER_EFFECT + STEPS_PER_VALUE * values
    if (this.answers) return
    spend(values)
    allocate(SIZE.item * values)
  }

  /** Starts bringing the fiber home. Code after a call of this runs only if the fiber cannot come home. */
  private *goingHome(): Steps<void> {
    if (!this.answers) return
    this.state = 'leaving'
    yield
  }

  /**
   * Waits for the next wire message. A sync run has a remote fiber only if it woke one that an earlier run left
   * waiting. It then blocks the thread: see `Migrator.block`.
   */
  private wait(): Settled {
    const run = currentRun()
    if (run instanceof AsyncRun) {
      return run.waitOutside((wake) => {
        const release = this.link.keepAlive()
        run.computingElsewhere++
        this.wake = wake
        return () => {
          release()
          run.computingElsewhere--
          this.wake = undefined
        }
      })
    }
    const queue = new Queue()
    this.wake = (): void => {
      this.wake = undefined
      queue.wakeAll(NOTHING)
    }
    return this.fiber.waitIn(queue)
  }

  private charge({ steps, bytes }: Cost): void {
    const { budget } = currentRun()
    const before = this.charged
    this.charged = { steps: Math.max(steps, before.steps), bytes: Math.max(bytes, before.bytes) }
    const fuel = budget.settle(this.charged.steps - before.steps, this.charged.bytes - before.bytes)
    budget.lend(fuel)
    budget.checkCounts()
  }

  /**
   * Rebuilds an error sent by the worker. A worker knows only the fiber's cost ceiling and not the run's limits, so the
   * message for an exceeded limit is made here.
   */
  private errorOf(cost: Cost, { code, message, hints, span, trace, omittedFrames }: Failure): GabError {
    let error = new GabError(code, message, { hints })
    try {
      this.charge(cost)
    } catch (thrown) {
      error = asGabError(thrown)
    }
    Object.assign(error, { trace, omittedFrames })
    return span ? error.at(span) : error
  }
}
