// A fiber that computes on a worker. The one at home is still the real one: it performs the effects, waits in the
// channels' queues, is awaited and cancelled, and answers to its run's limits.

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

/** A fiber comes home once its effects have taken as long as this many steps, and longer than all that it has computed. */
const LEAST_WASTE = 200 * STEPS_PER_EFFECT
/** It cannot once its answers have held this many values. */
const MOST_REMEMBERED = 2 ** 20

/** How far `fiber`, which has been charged for `cost`, can go before its run's limits are passed. */
export function ceiling(fiber: Fiber, cost: Cost): Cost {
  const { steps, bytes } = (fiber.run as Run).budget
  return { steps: cost.steps + steps, bytes: cost.bytes + bytes }
}

/** A builtin only calls the block that it takes first, as `atom\swap` does. So nobody sees that block, unless it shows itself. */
function passingBlocksIn(wireMessage: WireMessageToHome): number {
  if (wireMessage.kind !== 'effect') return 0
  const [block] = wireMessage.args
  const isOnlyCalled = readSignature(wireMessage.native.builtin?.signature ?? '').parameters.at(0)?.kind === 'block'
  return isOnlyCalled && block instanceof Closure && !block.proto.knowsItself ? 1 : 0
}

/** Stands in traces for the sends under way on the worker. */
class RemoteSite extends CallSite {
  progress: Progress | undefined = undefined

  override traceInto(all: TracedSend[]): void {
    const { sends = [], omitted = 0 } = this.progress ?? {}
    // A trace keeps only its ends, so anything will do for the middle.
    const half = sends.length >> 1
    all.push(...sends.slice(0, half), ...new Array<TracedSend>(omitted).fill(sends[half]), ...sends.slice(half))
  }
}

export class RemoteFiber implements MessageListener {
  /** Set while it waits for word from the worker. */
  wake: (() => void) | undefined = undefined
  private readonly fiber: Fiber
  private readonly site = new RemoteSite(BUILTIN_CALL.selector, undefined, false)
  private readonly inbox: WireMessageToHome[] = []
  private loss: GabError | undefined = undefined
  private charged: Cost
  /** What the fiber had left to do when it went; while it is coming home, what serves the worker. */
  private idle: Pick<Fiber, 'stack' | 'start'>
  /** What its effects have answered, for as long as it could come home. */
  private answers: (readonly Value[])[] | undefined
  private remembered = 0
  /** What its effects have taken, in steps, and the values that the last has copied. */
  private waste = 0
  private copied = 0
  private state: 'away' | 'leaving' | 'catching up' = 'away'

  constructor(
    private readonly log: ReplayLog,
    private readonly link: WorkerLink,
  ) {
    const fiber = (this.fiber = log.fiber)
    this.charged = { steps: log.steps, bytes: log.bytes }
    // One that has not had a turn was sent by force, and is to stay there.
    this.answers = log.steps > 0 ? [] : undefined
    const serve = new Native({ fixed: () => resumable(this.serving()) })
    this.idle = { stack: new HeapStack(), start: () => invoke(this.site, serve, NIL, NOTHING) }
    this.swapStacks(undefined)
    fiber.migration = this
    link.listen(log.number, this)
  }

  receive(wireMessage: WireMessageToHome, size: number, arrivals: number): void {
    // What it made there may be kept here, and would not be what it made again here.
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

  /** Coming home is going on from where it left, with the answers that it has had. The worker waits until that is done. */
  beforeTurn(): void {
    if (this.state === 'away') return
    if (this.log.isOutdated) {
      if (this.state === 'catching up') this.swapStacks(undefined)
      this.state = 'away'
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

  /** A fiber that can come home does so before it has copied much. Another must pay, or its limits would not bound it. */
  private noteCopying(size: number): void {
    const values = size < LARGE ? 0 : Math.ceil(size)
    this.waste += STEPS_PER_EFFECT + STEPS_PER_VALUE * values
    if (this.answers) return
    spend(values)
    allocate(SIZE.item * values)
  }

  /** What follows it is reached only if the fiber cannot come home. */
  private *goingHome(): Steps<void> {
    if (!this.answers) return
    this.state = 'leaving'
    yield
  }

  /** A sync run meets such a fiber only by waking one that was left waiting. It then blocks: see `Mover.block`. */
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

  /** A worker knows only how far it may go, so an error for the run's limits is worded here. */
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
