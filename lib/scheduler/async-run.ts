// A run that shares the event loop: it waits for promises and timers, and pauses when it has been busy for a while.

import { currentContext } from '../base/async-context.js'
import { GabError, hostError } from '../base/errors.js'
import { NOTHING, SUSPEND, type Settled } from '../runtime/machine.js'
import { abortError } from './budget.js'
import { deadlock } from './deadlock.js'
import { afterTurn, at, isTurnDue, lineForWoken, watchAbort, type Line } from './event-loop.js'
import type { Fiber } from './fiber.js'
import type { Interpreter } from './interpreter.js'
import { Run, type Job, type RunConfig } from './run.js'
import { currentFiber } from './thread.js'

/** A script could have an async host function start it again and again. No other limit covers such runs together. */
const MAX_RUNS_AT_ONCE = 50_000

/** A run goes before the long ones until it has been busy for this long. Each wait takes a share of its length off that. */
const SHORT_RUN_MS = 6
const SHARE_OF_WAITS = 0.05

export class AsyncRun<Out> extends Run<Out> {
  readonly done: Promise<Out>
  /** How many of the waits outside are for a fiber that computes on another thread. */
  computingElsewhere = 0
  private settle!: () => void
  private readonly stopWatchingSignal: (() => void) | undefined
  private readonly children = new Set<AsyncRun<unknown>>()
  private outsideWaits = 0
  private cancelTimeout: (() => void) | undefined
  private leaveLine: (() => void) | undefined
  /** How long it has been busy of late, and in all. */
  private busyMs = 0
  private totalMs = 0
  /** When it last stopped working. */
  private idleSince = 0
  private state: 'idle' | 'queued' | 'working' = 'idle'

  constructor(interpreter: Interpreter, job: Job<Out>, config: RunConfig) {
    if (interpreter.asyncRuns.size >= MAX_RUNS_AT_ONCE)
      throw new GabError('limit', `more than ${MAX_RUNS_AT_ONCE} runs are under way at once`)
    super(interpreter, job, config)
    this.done = new Promise((resolve, reject) => {
      this.settle = (): void => (this.failure ? reject(this.failure) : resolve(this.answer as Out))
    })
    this.main.context = currentContext()
    const { signal } = config
    this.stopWatchingSignal = signal && watchAbort(signal, () => this.fail(abortError(signal)))
    if (this.parent instanceof AsyncRun) this.parent.children.add(this)
    interpreter.asyncRuns.add(this)
  }

  override get canWait(): boolean {
    return true
  }

  get isWaitingOutside(): boolean {
    return this.outsideWaits > 0
  }

  get isMainDone(): boolean {
    return this.main.outcome !== undefined
  }

  /** Gives turns for as long as it can. Then it pauses for the event loop, waits, or ends. */
  readonly resume = (): void => {
    if (this.isOver) return
    this.state = 'working'
    this.mustPause = false
    this.interpreter.stalledRuns.delete(this)
    const start = performance.now()
    this.work()
    const end = (this.idleSince = performance.now())
    this.busyMs += Math.abs(end - start)
    this.totalMs += Math.abs(end - start)
    const hasToWait = this.ready.isEmpty && this.computingElsewhere === 0
    if (hasToWait && (this.outsideWaits > 0 || !this.isMainDone)) this.reportPanics()
    this.state = 'idle'
    if (this.failure) this.end()
    else if (!this.ready.isEmpty) this.pause('fresh')
    else if (this.outsideWaits > 0) this.idle()
    else if (!this.isMainDone) this.stall()
    else this.end()
  }

  /** Resumes once the JS stack is empty. */
  resumeSoon(): void {
    if (this.state !== 'idle') return
    this.state = 'queued'
    void Promise.resolve().then(() => {
      this.busyMs = Math.max(0, this.busyMs - SHARE_OF_WAITS * Math.abs(performance.now() - this.idleSince))
      if (isTurnDue() && !this.isOver) this.pause(lineForWoken(this.totalMs))
      else this.resume()
    })
  }

  waitOutside(begin: (wake: () => void) => () => void): Settled {
    const fiber = currentFiber()
    const cancel = begin(() => fiber.cancelWait === end && fiber.wake(NOTHING))
    const end = (): void => {
      fiber.cancelWait = undefined
      this.outsideWaits--
      cancel()
      this.resumeSoon()
    }
    fiber.cancelWait = end
    this.outsideWaits++
    return SUSPEND
  }

  override schedule(fiber: Fiber): void {
    super.schedule(fiber)
    if (this.state === 'working') return
    this.interpreter.stalledRuns.delete(this)
    this.resumeSoon()
  }

  override release(fiber: Fiber): void {
    super.release(fiber)
    this.resumeSoon()
  }

  override watchClock(): void {
    super.watchClock()
    if (!isTurnDue()) return
    this.mustPause = true
    this.budget.interrupt()
  }

  override wantsPause(): boolean {
    super.watchClock()
    return (this.mustPause ||= isTurnDue())
  }

  override fail(error: GabError): void {
    super.fail(error)
    if (this.state !== 'working') this.end()
  }

  end(): void {
    if (this.isOver) return
    this.state = 'working'
    this.conclude()
    this.leaveLine?.()
    this.cancelTimeout?.()
    this.stopWatchingSignal?.()
    this.interpreter.forget(this)
    this.settle()
    if (this.failure)
      for (const child of this.children) child.fail(new GabError('aborted', 'the run that made this call has failed'))
    if (this.parent instanceof AsyncRun) this.parent.forgetChild(this)
  }

  protected stuck(): GabError {
    return deadlock(this)
  }

  private reportPanics(): void {
    try {
      if (!this.failure && (this.outsideWaits > 0 || this.usesOtherRuns)) this.panics?.report()
    } catch (thrown) {
      this.fail(hostError(thrown))
    }
  }

  private idle(): void {
    this.armTimeout()
    this.interpreter.replayer?.onIdle(this)
  }

  /** `line` is where it goes if it is still short. */
  private pause(line: Line): void {
    this.state = 'queued'
    this.armTimeout()
    this.leaveLine = afterTurn(this.resume, this.busyMs < SHORT_RUN_MS ? line : 'long')
  }

  /**
   * The main fiber waits, and no fiber of this run can wake it. That is a deadlock, unless another run or the host may.
   */
  private stall(): void {
    if (!this.usesOtherRuns && this.children.size === 0) return this.end()
    this.armTimeout()
    if (this.fibersWaitingOnHost === 0) this.interpreter.noteStalled(this)
  }

  private forgetChild(child: AsyncRun<unknown>): void {
    this.children.delete(child)
    if (this.children.size === 0 && !this.isOver) this.resumeSoon()
  }

  private armTimeout(): void {
    const { deadline } = this.budget
    if (deadline !== Infinity) this.cancelTimeout ??= at(deadline, () => this.fail(this.budget.timeout()))
  }
}
