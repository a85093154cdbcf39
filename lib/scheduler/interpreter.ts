// One interpreter's state: its definitions, the options that the host gave it, and its runs. The host sees it as a Gab.

import type { AsyncContext } from '../base/async-context.js'
import { GabError, hostError } from '../base/errors.js'
import { upTo, type StrictLevel } from '../base/strictness.js'
import type { Realm } from '../runtime/blocks.js'
import { Definitions, type BuiltinTable } from '../runtime/definitions.js'
import { many, NOTHING } from '../runtime/machine.js'
import { CHECKED_DOUBLES, DOUBLES } from '../values/arithmetic.js'
import { AsyncRun } from './async-run.js'
import { afterTurn, REAL_CLOCK, type Clock } from './event-loop.js'
import type { Fiber } from './fiber.js'
import { overrideLimits, type AllLimits, type Limits } from './limits.js'
import { Keeper } from './memory.js'
import type { Migrator } from './migrator.js'
import type { Replayer } from './replayer.js'
import { cancelledError, type Job, type Run, type RunConfig } from './run.js'
import { SyncRun } from './sync-run.js'
import { currentRun, thread } from './thread.js'
import type { UsageListener } from './usage.js'
import { isPromiseLike } from './waits.js'

export interface HostOptions {
  readonly limits: AllLimits
  readonly stdout: (text: string) => void
  readonly stderr: (text: string) => void
  readonly random: () => number
  readonly strict: StrictLevel | undefined
  readonly onPanic: ((error: GabError) => void) | undefined
  readonly onUsage: UsageListener | undefined
}

export interface RunOverrides {
  readonly limits?: Limits | undefined
  readonly signal?: AbortSignal | undefined
  readonly onUsage?: UsageListener | undefined
}

/** The fiber whose call of a host function has led to a new run, and the run that the fiber was in then. */
export interface Caller {
  readonly run: Run
  readonly fiber: Fiber
}

const NO_JOB: Job<void> = { start: () => many(NOTHING), finish: () => {} }

export class Interpreter implements Realm {
  readonly definitions: Definitions
  readonly asyncRuns = new Set<AsyncRun<unknown>>()
  /** The async runs that only another run could wake. */
  readonly stalledRuns = new Set<AsyncRun<unknown>>()
  /** What to release when the interpreter is closed. */
  readonly closers = new Set<() => void>()
  /** What scripts can leave here for later runs. The layers above add to it. */
  readonly keeper = new Keeper(() => this.definitions.held)
  fibersWaitingOnHost = 0
  isClosed = false
  onPrototype: Realm['onPrototype'] = undefined
  migrator: Migrator | undefined = undefined
  replayer: Replayer | undefined = undefined
  /** The latest run for fibers that the host has woken. Only fibers that one run started may share it. */
  private background: { readonly context: AsyncContext; readonly run: AsyncRun<void> } | undefined
  private cancelVerdict: (() => void) | undefined
  private readonly states = new Map<() => unknown, unknown>()

  constructor(
    builtins: BuiltinTable,
    public options: HostOptions,
  ) {
    const [arithmetic = DOUBLES] = upTo(options.strict, { '0.3': CHECKED_DOUBLES })
    this.definitions = new Definitions(builtins, this, arithmetic)
  }

  get clock(): Clock {
    return this.replayer?.clock ?? REAL_CLOCK
  }

  /** State that some builtins keep for each interpreter. `make` is called once, and is also the key. */
  state<State>(make: () => State): State {
    if (!this.states.has(make)) this.states.set(make, make())
    return this.states.get(make) as State
  }

  /**
   * This run shares the limits of its `owner`, unless it is called from inside a run: see
   * interop/callback-owners.ts.
   */
  runSync<Out>(job: Job<Out>, settings?: RunOverrides, owner?: Caller): Out {
    return new SyncRun(this, job, this.config(settings, owner)).complete()
  }

  runAsync<Out>(job: Job<Out>, settings?: RunOverrides, owner?: Caller): Promise<Out> {
    const run = new AsyncRun(this, job, this.config(settings, owner))
    run.resume()
    return run.done
  }

  /** The run that takes over a fiber left from an earlier one. If the host woke the fiber, a run is started for it. */
  wakingRun(fiber: Fiber): Run | undefined {
    if (this.isClosed) return undefined
    const waker = thread.failingRun ?? thread.fiber?.run
    if (waker) return waker
    // A fiber that outlives its run is no main fiber, so it has a context.
    const context = fiber.context as AsyncContext
    if (this.background?.context !== context || this.background.run.isMainDone)
      this.background = { context, run: context.run(() => this.startBackgroundRun()) }
    return this.background.run
  }

  noteStalled(run: AsyncRun<unknown>): void {
    this.stalledRuns.add(run)
    // This run has a whole turn of its own, also if the last timer was a test's fake one.
    this.callOffVerdict()
    this.watchForDeadlock()
  }

  forget(run: AsyncRun<unknown>): void {
    this.asyncRuns.delete(run)
    this.stalledRuns.delete(run)
    if (run === this.background?.run) this.background = undefined
    this.watchForDeadlock()
  }

  close(): void {
    this.isClosed = true
    for (let run = thread.fiber?.run; run; run = run.parent) if (run.interpreter === this) run.fail(closedError())
    for (const run of this.asyncRuns) run.fail(closedError())
    const failures: unknown[] = []
    for (const release of this.closers) {
      this.closers.delete(release)
      try {
        release()
      } catch (thrown) {
        failures.push(thrown)
      }
    }
    if (failures.length > 0) throw hostError(failures[0])
  }

  private startBackgroundRun(): AsyncRun<void> {
    const run = new AsyncRun(this, NO_JOB, { limits: this.options.limits })
    // Nobody called for this run, so nobody else can be told.
    run.done.catch((error: GabError) => this.isClosed || this.options.stderr(`${error.format()}\n`)).catch(() => {})
    run.resumeSoon()
    return run
  }

  private config(settings: RunOverrides | undefined, owner: Caller | undefined): RunConfig {
    if (this.isClosed) throw closedError()
    const asker = thread.fiber?.run ?? owner?.run
    const group = (thread.fiber ?? owner?.fiber)?.group
    if (group?.isCancelled) throw cancelledError()
    if (asker?.failure && !asker.isOver) throw new GabError(asker.failure.code, asker.failure.message)
    // If the run that made this callback has ended, the callback gets a fresh budget with the same limits.
    const limits = overrideLimits(asker?.isOver ? asker.limits : this.options.limits, settings?.limits)
    return {
      limits,
      signal: settings?.signal,
      onUsage: settings?.onUsage,
      parent: asker?.isOver ? undefined : asker,
      group,
      nesting: asker ? asker.nesting + 1 : 0,
    }
  }

  private get allAreStalled(): boolean {
    return this.stalledRuns.size > 0 && this.stalledRuns.size === this.asyncRuns.size && this.fibersWaitingOnHost === 0
  }

  /**
   * A deadlock is declared only after one turn of the event loop, because the host may be about to start the run that
   * the others are waiting for.
   */
  private watchForDeadlock(): void {
    if (this.allAreStalled) this.cancelVerdict ??= afterTurn(this.endStalledRun)
    else this.callOffVerdict()
  }

  private callOffVerdict(): void {
    this.cancelVerdict?.()
    this.cancelVerdict = undefined
  }

  private readonly endStalledRun = (): void => {
    this.cancelVerdict = undefined
    if (this.allAreStalled) this.stalledRuns.values().next().value?.end()
  }
}

/** Calls code that the host supplied, which may throw anything and take any time. */
export function askHost<Out>(hostCode: () => Out): Out {
  let answer: Out
  try {
    answer = hostCode()
  } catch (thrown) {
    throw hostError(thrown)
  }
  try {
    currentRun().watchClock()
  } catch (thrown) {
    if (isPromiseLike(answer)) answer.then(undefined, () => {})
    throw thrown
  }
  return answer
}

function closedError(): GabError {
  return new GabError('aborted', 'the interpreter is closed')
}
