// A run that never returns to the event loop.

import type { GabError } from '../base/errors.js'
import { deadlock, needsAsync } from './deadlock.js'
import type { Interpreter } from './interpreter.js'
import { Run, type Job, type RunConfig } from './run.js'

export class SyncRun<Out> extends Run<Out> {
  // The default constructor spreads its arguments, which shows in the time of a small rule.
  constructor(interpreter: Interpreter, job: Job<Out>, config: RunConfig) {
    super(interpreter, job, config)
  }

  complete(): Out {
    do this.work()
    while (!this.failure && this.mayGoOn())
    this.conclude()
    if (this.failure) throw this.failure
    return this.answer as Out
  }

  waitOutside(): never {
    throw needsAsync()
  }

  override watchClock(): void {
    // In a run that is to be repeatable, a timeout acts only where a fiber waits.
    if (!this.interpreter.replayer) this.main.group?.watchClock(performance.now())
    super.watchClock()
  }

  private mayGoOn(): boolean {
    const isMainWaiting = this.main.outcome === undefined && this.usesOtherRuns
    return (isMainWaiting && this.borrowTurn()) || this.interpreter.migrator?.block(this, isMainWaiting) === true
  }

  /** A call from inside a host function may be waiting for a fiber of the run that called the host. */
  private borrowTurn(): boolean {
    for (let outer = this.parent; outer !== undefined; outer = outer.parent) if (outer.work(1)) return true
    return false
  }

  protected stuck(): GabError {
    const { interpreter } = this
    const callers = new Set<Run>()
    for (let outer = this.parent; outer !== undefined; outer = outer.parent) callers.add(outer)
    const othersGoOn = [...interpreter.asyncRuns].some((run) => !callers.has(run) || run.isWaitingOutside)
    const mayBeWoken = this.usesOtherRuns && (interpreter.fibersWaitingOnHost > 0 || othersGoOn)
    return mayBeWoken ? needsAsync() : deadlock(this)
  }
}
