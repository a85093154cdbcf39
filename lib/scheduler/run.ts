// A run: one call from the host, with all the fibers that it starts or wakes.
//
// This is the scheduler. Fibers that can go on wait in the `ready` queue, and each in order gets a "turn", which lasts
// until it ends, waits, or has taken 10,000 steps. SyncRun and AsyncRun differ in what they do when no fiber is ready.

import { currentContext } from '../base/async-context.js'
import { asGabError, GabError, notePassingOut } from '../base/errors.js'
import { allocate, SIZE, spend } from '../base/meter.js'
import type { Span } from '../base/source.js'
import type { Work } from '../base/work.js'
import { tailCall } from '../runtime/calls.js'
import { append, machine, NOTHING, type Result, type Settled } from '../runtime/machine.js'
import { afterWork } from '../runtime/continuation.js'
import type { Block } from '../values/handles.js'
import { NIL, OK } from '../values/message.js'
import type { Value } from '../values/value.js'
import { Budget, TURN } from './budget.js'
import { Fiber } from './fiber.js'
import type { FiberGroup } from './fiber-group.js'
import type { Interpreter } from './interpreter.js'
import type { AllLimits } from './limits.js'
import { Memory, type Keeper } from './memory.js'
import type { Migrator } from './migrator.js'
import { Panics } from './panics.js'
import { Queue } from './queue.js'
import { currentFiber, hasRoomToReenter, lendThread, switchTo, thread } from './thread.js'
import { place, placeThrown } from './tracing.js'
import { UsageReport, type UsageListener } from './usage.js'

/** What a run is to do. */
export interface Job<Out> {
  /** What the main fiber does. */
  readonly start: () => Result
  /** Makes the host's answer from the main fiber's values, still under the limits. */
  readonly finish: (values: readonly Value[]) => Out | SlowAnswer<Out>
  /** Where to place an error that no send is to blame for. */
  readonly span?: Span | undefined
  /** The message to name in such an error. */
  readonly subject?: string
  /** Where the run may leave values for later ones, besides its interpreter. */
  readonly keeper?: Keeper
  /** Set if none of its fibers may move to a worker. */
  readonly staysOnThread?: boolean
  /** Called when the run is over, however it went. */
  onEnd?(): void
}

/** An answer for the host that takes so long to convert that the run should be able to pause meanwhile. */
export class SlowAnswer<Out> {
  constructor(readonly work: Work<Out>) {}
}

export interface RunConfig {
  readonly limits: AllLimits
  readonly signal?: AbortSignal | undefined
  /** The run whose host function asked for this one. */
  readonly parent?: Run | undefined
  /** The group of the fiber that called that function. */
  readonly group?: FiberGroup | undefined
  readonly onUsage?: UsageListener | undefined
  /** Set for a run that the host has not asked for, and so hears nothing of. */
  readonly isUnreported?: boolean
  /** How many runs have led to this one. */
  readonly nesting?: number
}

/** A host function may start a run, whose script calls the host again. This bounds such a chain, async ones too. */
const MAX_NESTED_RUNS = 1000

/** These end the whole run, whichever fiber meets them. */
const FATAL = new Set(['limit', 'aborted', 'needs-async'])

/** What making and keeping an error costs. */
const PANIC_STEPS = 200
const PANIC_BYTES = 2000

export function cancelledError(): GabError {
  return new GabError('aborted', 'the fiber that made this call was cancelled')
}

const DROPPED = 'The fiber was dropped, because its run failed'

export abstract class Run<Out = unknown> {
  readonly id: number
  readonly limits: AllLimits
  readonly parent: Run | undefined
  readonly nesting: number
  /** Whether it has used a channel or fiber that it did not make, so that others may yet wake it. */
  usesOtherRuns = false
  fibersWaitingOnHost = 0
  isOver = false
  failure: GabError | undefined = undefined
  panics: Panics | undefined = undefined

  readonly budget: Budget
  protected readonly main: Fiber
  protected readonly ready = new Queue<Fiber>()
  protected answer: Out | undefined = undefined
  /** Set to make `work` return before the next turn. */
  protected mustPause = false

  /** Its unfinished fibers, besides the main one. */
  private others: Set<Fiber> | undefined = undefined
  private readonly usage: UsageReport | undefined
  private isAnswering = false
  private nextFuel = TURN

  constructor(
    readonly interpreter: Interpreter,
    private readonly job: Job<Out>,
    { limits, signal, parent, group, onUsage, isUnreported, nesting = 0 }: RunConfig,
  ) {
    this.limits = limits
    this.parent = parent
    this.nesting = nesting
    if (!hasRoomToReenter() || this.nesting > MAX_NESTED_RUNS) {
      throw new GabError('limit', 'calls from the script to the host and back are nested too deep')
    }
    // A nested run is part of its parent's usage, and the interpreter must not hear of it twice.
    this.usage = UsageReport.to(onUsage, parent || isUnreported ? undefined : interpreter.options.onUsage)
    this.budget = new Budget(this, signal, parent?.budget, this.usage !== undefined)
    if (signal?.aborted) this.usage?.send(0, 0)
    this.budget.checkSignal()
    this.budget.memory = limits.memory === Infinity && !parent ? undefined : Memory.forRun(this, job.keeper)
    this.id = ++thread.lastRunId
    this.main = new Fiber(this, job.start)
    this.ready.add(this.main)
    group?.add(this.main)
  }

  /** Whether it can wait for the event loop. */
  get canWait(): boolean {
    return false
  }

  /**
   * Parks the running fiber until something outside wakes it, such as a timer. `begin` sets that up, and answers a
   * function that calls it off.
   */
  abstract waitOutside(begin: (wake: () => void) => () => void): Settled

  spawn(block: Block, args: readonly Value[], group?: FiberGroup): Fiber {
    const fiber = this.startFiber(() => tailCall(block, args), group)
    // What a worker holds cannot be counted, so under a memory limit every fiber stays on this thread.
    if (this.budget.memory) fiber.startedWith = [block, args]
    else if (!this.job.staysOnThread) this.interpreter.migrator?.onSpawn(fiber, block, args)
    return fiber
  }

  /** Queues a fiber, which by default joins the group of the running one. */
  startFiber(start: () => Result, group = currentFiber().group): Fiber {
    allocate(SIZE.fiber)
    spend(4)
    const fiber = new Fiber(this, start)
    fiber.context = currentFiber().context ??= currentContext()
    group?.add(fiber)
    this.addFiber(fiber)
    this.ready.add(fiber)
    return fiber
  }

  /** Queues a woken fiber, taking it over if its own run has ended. */
  schedule(fiber: Fiber): void {
    if (fiber.run === undefined) this.addFiber(fiber)
    this.ready.add(fiber)
  }

  /** Forgets a fiber that has ended. */
  release(fiber: Fiber): void {
    // Only a group can cancel a main fiber, when this run is a call back from a host function.
    if (fiber === this.main && fiber.isCancelled) this.fail(cancelledError())
    fiber.run = undefined
    this.others?.delete(fiber)
  }

  isReady(fiber: Fiber): boolean {
    return fiber.queue === this.ready
  }

  /** Call when a fiber uses a channel or a fiber. `madeBy` is the id of the run that made that. */
  noteUseOf(madeBy: number): void {
    if (madeBy !== this.id) this.usesOtherRuns = true
  }

  /** Call after anything that may have taken long without counting steps, such as a host function. */
  watchClock(): void {
    if (this.failure) throw this.failure
    this.budget.stepsSinceClock = 0
    this.budget.checkClock()
  }

  /** For a builtin in the middle of long work: whether it should pause for the event loop. It throws if time is up. */
  wantsPause(): boolean {
    this.watchClock()
    return false
  }

  /** Ends the run at once. Its fibers are dropped as soon as none of them is running. */
  fail(error: GabError): void {
    if (this.isOver || this.failure) return
    if (error.trace.length === 0) place(error, this.main, this.job.subject)
    this.failure = this.job.span ? error.at(this.job.span) : error
  }

  /** Throws `error` in the running fiber, as a panic that nothing can catch. It ends this run and those that led to it. */
  failHere(error: GabError): never {
    this.failure ??= error
    if (this.parent) this.parent.failHere(error)
    throw error
  }

  /** The main fiber, and then the others that are not done. */
  *fibers(): Iterable<Fiber> {
    yield this.main
    if (this.others) yield* this.others
  }

  /**
   * Gives turns to ready fibers until none is left, the run fails, it must pause, or `turns` are given. Answers whether
   * it gave any.
   */
  work(turns = Infinity): boolean {
    if (this.ready.isEmpty || this.failure) return false
    lendThread(this, turns)
    return true
  }

  /** The part of `work` that `lendThread` calls, once the registers are this run's. */
  giveTurns(turns: number, maxStack: number): void {
    do {
      const { context } = this.ready.peek() as Fiber
      turns = context
        ? context.run(this.giveTurnsInContext.bind(this, turns, maxStack))
        : this.giveTurnsInContext(turns, maxStack)
    } while (turns > 0 && this.canGoOn)
  }

  /** The error for a main fiber that nothing can wake. */
  protected abstract stuck(): GabError

  /** Ends the run, and decides whether it has failed. Call it when no fiber can go on. */
  protected conclude(): void {
    const panic = this.panics?.first
    if (panic) this.fail(panic)
    else if (!this.failure && this.main.outcome === undefined) this.fail(this.stuck())
    this.isOver = true
    this.job.onEnd?.()
    this.budget.memory?.release(this)
    if (this.failure && this.parent) notePassingOut(this.failure)
    if (this.failure) this.dropFibers()
    this.main.run = undefined
    this.others?.forEach((fiber) => (fiber.run = undefined))
    this.panics?.release()
    if (this.usage) this.reportUsage(this.usage)
  }

  private reportUsage(usage: UsageReport): void {
    const send = (): GabError | undefined => usage.send(this.budget.stepsSpent, this.budget.bytesSpent)
    const failure = this.main.context ? this.main.context.run(send) : send()
    this.failure ??= failure
  }

  private get canGoOn(): boolean {
    return !this.ready.isEmpty && !this.failure && !this.mustPause
  }

  /** Goes on for as long as the next fiber has the same context as the first. Answers the turns that are left. */
  private giveTurnsInContext(turns: number, maxStack: number): number {
    const { migrator } = this.interpreter
    const { context } = this.ready.peek() as Fiber
    do {
      const fiber = this.ready.shift() as Fiber
      if (migrator) this.giveWatchedTurn(fiber, maxStack, migrator)
      else this.giveTurn(fiber, maxStack)
    } while (--turns > 0 && this.canGoOn && this.ready.peek()?.context === context)
    return turns
  }

  private addFiber(fiber: Fiber): void {
    fiber.run = this
    this.others ??= new Set()
    this.others.add(fiber)
  }

  private giveWatchedTurn(fiber: Fiber, maxStack: number, migrator: Migrator): void {
    migrator.beforeTurn(fiber)
    const { budget } = this
    const { stepsSpent, bytesSpent } = budget
    this.giveTurn(fiber, maxStack)
    migrator.afterTurn(fiber, budget.stepsSpent - stepsSpent, budget.bytesSpent - bytesSpent)
  }

  private giveTurn(fiber: Fiber, maxStack: number): void {
    const { budget } = this
    switchTo(fiber)
    budget.lend(this.nextFuel)
    this.nextFuel = TURN
    fiber.isRunning = true
    try {
      let values = fiber.advance(maxStack, this.limits.depth)
      if (budget.memory && !machine.isPausing) budget.countMemory(values)
      if (values !== undefined && fiber === this.main && !this.isAnswering) values = this.makeAnswer(values, maxStack)
      fiber.isRunning = false
      if (fiber.isCancelled) fiber.cancel()
      else if (values !== undefined) this.finishFiber(fiber, values)
      const isHalfway = machine.isPausing
      machine.isPausing = false
      const fuel = budget.settle()
      budget.checkCounts()
      if (fiber.outcome === undefined && !fiber.isWaiting) this.requeue(fiber, fuel, isHalfway)
    } catch (thrown) {
      fiber.isRunning = false
      this.handleError(fiber, asGabError(thrown))
    }
    if (budget.stepsSinceClock >= TURN && !this.failure) this.watchClockBetweenTurns(fiber)
  }

  /**
   * A fiber whose turn is over goes to the back of the queue. One that stopped only to let the event loop turn goes to
   * the front, with the steps that it had left, so that the order of turns never depends on the clock. Under a Replayer
   * it must not depend on steps either, so there a fiber goes straight on with a new turn.
   */
  private requeue(fiber: Fiber, fuel: number, isHalfway: boolean): void {
    const isTurnOver = fuel < 0 && !isHalfway
    if (isTurnOver && !this.interpreter.replayer) return this.ready.add(fiber)
    this.nextFuel = isTurnOver ? TURN : fuel
    this.ready.addFirst(fiber)
  }

  private watchClockBetweenTurns(fiber: Fiber): void {
    try {
      this.budget.checkCounts()
      this.watchClock()
    } catch (thrown) {
      this.fail(place(asGabError(thrown), fiber, this.job.subject))
    }
  }

  /** Makes the host's answer of the main fiber's values. It answers nothing if the fiber has had to pause in that. */
  private makeAnswer(values: readonly Value[], maxStack: number): readonly Value[] | undefined {
    const answer = this.job.finish(values)
    if (!(answer instanceof SlowAnswer)) {
      this.answer = answer
      return values
    }
    this.isAnswering = true
    this.main.start = (): Result =>
      afterWork(answer.work, (out) => {
        this.answer = out
        return NIL
      })
    return this.main.advance(maxStack, this.limits.depth)
  }

  private finishFiber(fiber: Fiber, values: readonly Value[]): void {
    fiber.end(fiber === this.main ? NOTHING : append([OK], values))
    this.release(fiber)
  }

  private handleError(fiber: Fiber, error: GabError): void {
    this.budget.settle()
    if (fiber.isCancelled && error.code !== 'limit' && !this.failure) {
      // A host function that it had called has failed because of that, and nobody is left to hear of it.
      placeThrown(error, fiber, this.job.subject, 1)
      return fiber.cancel()
    }
    const recovery = FATAL.has(error.code) || this.failure ? undefined : fiber.stack.recovery
    if (recovery === undefined) return this.handlePanic(fiber, placeThrown(error, fiber, this.job.subject))
    // Only the error's text is needed, and a whole trace would take as long as the stack is deep.
    placeThrown(error, fiber, this.job.subject, 1)
    fiber.stopWaiting()
    fiber.stack.abandon(recovery)
    fiber.start = (): Result => recovery.recover(error)
    this.requeue(fiber, this.budget.settle(PANIC_STEPS, PANIC_BYTES) - PANIC_STEPS, false)
  }

  private handlePanic(fiber: Fiber, error: GabError): void {
    if (fiber === this.main || FATAL.has(error.code)) {
      // It may be a fiber left from an earlier run, which would otherwise be spared.
      fiber.stopWaiting()
      return this.fail(error)
    }
    this.others?.delete(fiber)
    this.budget.settle(PANIC_STEPS, PANIC_BYTES)
    const isPassedOn = fiber.group?.takePanic(fiber, error) ?? false
    if (fiber.fail(error.message) || isPassedOn) fiber.run = undefined
    else (this.panics ??= new Panics(this.interpreter.options.onPanic)).add(fiber, error)
  }

  /**
   * Ends the fibers of a run that has failed. One that an earlier run started is spared, if it has gone back to waiting
   * on a channel. But a fiber that is woken by the end of another would have no run to count against, and is ended too.
   */
  private dropFibers(): void {
    const outer = thread.failingRun
    thread.failingRun = this
    const isSpared = (fiber: Fiber): boolean =>
      fiber.startedBy !== this.id && fiber.queue !== undefined && fiber.queue !== this.ready && !fiber.cancelWait
    const dropped = [...this.fibers()].filter((fiber) => !isSpared(fiber))
    for (const fiber of dropped) fiber.stopWaiting()
    for (const fiber of dropped) fiber.fail(DROPPED)
    for (let woken = this.ready.shift(); woken; woken = this.ready.shift()) {
      woken.fail(DROPPED)
      dropped.push(woken)
    }
    thread.failingRun = outer
    for (const fiber of dropped) fiber.abortHostCalls()
  }
}
