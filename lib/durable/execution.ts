// An execution: one caller's work on a run, while it holds the lock. It replays the journal, and then goes on until the
// run is at rest.
//
// No stack is saved. A run is a function of its source, its bindings and the answers from outside, so to hand the script
// the same answers in the same order brings it to the same place. Answers go one at a time, each when no fiber can go on.
// Nothing leaves the script before the journal has all that led to it: neither a call of a step, nor printed text.

import { asGabError, GabError, hostError } from '../base/errors.js'
import type { Gab } from '../host/gab.js'
import { afterTurn, at } from '../scheduler/event-loop.js'
import { History } from './history.js'
import type { Ending, Entry, Sent } from './journal/entries.js'
import { placedError } from './journal/errors.js'
import { JournalError } from './journal/journal-error.js'
import type { Journal } from './journal/journal.js'
import { encode } from './journal/values.js'
import type { RunModules } from './modules.js'
import { Output } from './output.js'
import { Outside } from './outside.js'
import { Readings } from './readings.js'
import { DurableScript } from './script.js'
import type { Steps } from './steps.js'

/** How often to look for events and cancellations from other processes. */
const POLL_MS = 500

export interface Setting {
  readonly gab: Gab
  readonly modules: RunModules
  readonly steps: Steps
  readonly now: () => number
}

export class Execution {
  private readonly history: History
  private readonly readings: Readings
  private readonly output: Output
  private readonly script: DurableScript
  private nextPoll = performance.now() + POLL_MS
  /** Set if something has happened since the last pause. */
  private hasNews = false
  private endPause: (() => void) | undefined = undefined

  constructor(
    private readonly journal: Journal,
    private readonly setting: Setting,
  ) {
    this.history = new History(journal)
    this.readings = new Readings(this.history, setting.now, setting.gab.interpreter.options.random)
    this.output = new Output(journal.printed)
    this.script = new DurableScript(journal, this.readings, this.wake)
  }

  /**
   * It rejects only if the run is left as it was, or can be resumed. `sent` is written once the replay has succeeded, and
   * then `onReplayed` is called.
   */
  async run(sent: Sent | undefined, onReplayed: () => void): Promise<void> {
    const { gab, modules, steps } = this.setting
    modules.keepTo(this.journal.modules)
    modules.onAnswer = (answer): void => void this.history.unwritten.unshift({ type: 'module', ...answer })
    modules.onFailure = (error): void => this.script.interrupt(error)
    try {
      this.script.start(gab, steps.names, this.output)
      await this.replay()
      if (sent) await this.write(sent)
      onReplayed()
      await this.goOn()
    } catch (thrown) {
      if (!this.isCancelled) throw thrown instanceof GabError ? thrown : hostError(thrown)
    } finally {
      this.script.interrupt(new GabError('aborted', 'the run is at rest'))
    }
  }

  /** For when this process has written to the journal without the lock. */
  pollSoon(): void {
    this.nextPoll = 0
    this.wake()
  }

  private get isCancelled(): boolean {
    return this.journal.rest?.type === 'cancelled'
  }

  private async replay(): Promise<void> {
    const { history, script } = this
    for (;;) {
      await this.finishSegment()
      if (script.outcome && history.isReplaying) {
        if (!('error' in script.outcome)) throw history.strayed('ends')
        throw history.strayed(`fails: ${script.outcome.error.message}`, script.outcome.error)
      }
      const answer = history.nextAnswer((call) => script.waits.calls.has(call))
      if (answer === undefined) return
      script.handOver(answer)
    }
  }

  private async goOn(): Promise<void> {
    const { script, setting } = this
    const outside = new Outside(this.journal, script.waits, this.readings, setting.now)
    while (script.outcome === undefined) {
      await this.write()
      if (!outside.hasOverdueTimer) outside.startSteps(setting.steps, setting.gab.interpreter.definitions, this.wake)
      // This lets the steps that answer at once all finish, and the rest of the process have a turn.
      await new Promise<void>((resolve) => afterTurn(resolve))
      if (script.outcome) break
      const answer = outside.nextAnswer()
      if (answer) {
        await this.write(answer)
        script.handOver(answer)
      } else if (script.hasOnlyListenersLeft) script.end()
      else if (await this.restOrPause(outside)) return
      await this.finishSegment()
    }
    await this.write(this.ending(script.outcome))
  }

  /** For when there is nothing to hand over. Answers whether the run is now at rest. */
  private async restOrPause(outside: Outside): Promise<boolean> {
    const waiting = outside.waitingEntry()
    // If the journal still says that the run is at rest, nothing has happened that is worth another entry.
    if (waiting) return this.journal.rest !== undefined || this.tryWrite(waiting)
    await this.pause(outside.timeToNextTimer())
    return false
  }

  /** Waits until no fiber can go on, and takes note of the calls that they have made. */
  private async finishSegment(): Promise<void> {
    const { script } = this
    while (!script.idleRun && !script.outcome && !script.interruption) await this.pause(Infinity)
    if (performance.now() >= this.nextPoll) await this.poll()
    if (script.interruption) throw script.interruption
    if (script.outcome && 'error' in script.outcome) return
    this.readings.endSegment()
    for (const call of script.waits.takeNewCalls()) this.history.addCall(call)
  }

  private ending(outcome: NonNullable<DurableScript['outcome']>): Ending {
    if ('error' in outcome) return { type: 'failed', error: placedError(outcome.error) }
    try {
      return { type: 'done', values: encode(outcome.values, "the script's answer") }
    } catch (thrown) {
      return this.ending({ error: asGabError(thrown) })
    }
  }

  /** Writes what has happened so far, and then `last`. */
  private async write(...last: Entry[]): Promise<void> {
    while (!(await this.tryWrite(...last)));
  }

  /** Answers `false` if an event has come first. */
  private async tryWrite(...last: Entry[]): Promise<boolean> {
    const { history, output } = this
    if (this.script.interruption) throw this.script.interruption
    const entries = [...history.unwritten, ...output.entries, ...last]
    if (entries.length === 0) return true
    if (!(await this.journal.tryAppend(entries))) {
      this.checkWhatOthersWrote()
      return false
    }
    history.unwritten.length = 0
    output.release()
    return true
  }

  private async poll(): Promise<void> {
    this.nextPoll = performance.now() + POLL_MS
    // To give up now would leave steps running without the lock. If the store stays down, the next write says so.
    await this.journal.catchUp().catch((error: unknown) => {
      if (error instanceof JournalError) throw error
    })
    this.checkWhatOthersWrote()
  }

  private checkWhatOthersWrote(): void {
    if (this.isCancelled) throw new GabError('aborted', 'the run was cancelled')
    if (this.journal.hasHistoryToTake)
      throw new JournalError(this.journal.id, 'contested', 'was taken over by another caller, who got its lock')
  }

  /** Waits for news, but no longer than `ms`. */
  private async pause(ms: number): Promise<void> {
    if (!this.hasNews) {
      let cancelTimer!: () => void
      await new Promise<void>((resolve) => {
        this.endPause = resolve
        cancelTimer = at(Math.min(performance.now() + ms, this.nextPoll), resolve)
      })
      cancelTimer()
    }
    this.hasNews = false
    if (performance.now() >= this.nextPoll) await this.poll()
  }

  private readonly wake = (): void => {
    this.hasNews = true
    this.endPause?.()
  }
}
