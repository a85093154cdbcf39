// A durable run's script, on its interpreter. It gives the script its steps, `Events` and a clock, and turns all that it
// asks of those into waits. It answers none of them: execution.ts does.

import { asGabError, hostError, type GabError } from '../base/errors.js'
import { allocate, SIZE } from '../base/meter.js'
import type { Gab } from '../host/gab.js'
import { after } from '../runtime/continuation.js'
import { many, type Result } from '../runtime/machine.js'
import type { AsyncRun } from '../scheduler/async-run.js'
import type { Clock } from '../scheduler/event-loop.js'
import type { Replayer } from '../scheduler/replayer.js'
import { currentRun, thread } from '../scheduler/thread.js'
import type { Value } from '../values/value.js'
import { performIfRepeatable, refusal, refusePromise } from './effects.js'
import { bindGlobals, type Handlers } from './globals.js'
import { timeOf, type Answer, type Json, type Request, type Sent } from './journal/entries.js'
import { restoredError } from './journal/errors.js'
import type { Journal } from './journal/journal.js'
import { decode, encode } from './journal/values.js'
import type { Output } from './output.js'
import type { Readings } from './readings.js'
import { Waits } from './waits.js'

/** The last time that a Date can hold. A timer that is set for later never fires. */
const END_OF_TIME = 8.64e15
/** About the length of a random number in the journal, which is counted so that `limits.allocation` bounds that. */
const BYTES_PER_RANDOM = 20

export class DurableScript implements Replayer, Handlers {
  readonly waits = new Waits()
  readonly onEffect = performIfRepeatable
  readonly onPromise = refusePromise
  readonly clock: Clock = {
    now: () => this.read(() => this.readings.now()),
    hasReached: (time) => this.readings.reached >= time,
    at: (time, callback) => {
      if (!(time <= END_OF_TIME)) return () => {}
      const until = Math.max(Math.ceil(time), -END_OF_TIME)
      return this.addWait({ until: timeOf(until) }, () => {
        this.readings.noteTimer(until)
        callback()
      })
    },
  }
  /** Set while no fiber can go on without an answer. */
  idleRun: AsyncRun<unknown> | undefined = undefined
  /** Set once the script has ended. */
  outcome: { readonly values: readonly Value[] } | { readonly error: GabError } | undefined = undefined
  /** Set if this execution has been given up, for a reason that is not the script's. The run can be resumed. */
  interruption: GabError | undefined = undefined
  private readonly aborter = new AbortController()

  /** `onChange` is called whenever one of the three fields above is set. */
  constructor(
    private readonly journal: Journal,
    private readonly readings: Readings,
    private readonly onChange: () => void,
  ) {}

  start(gab: Gab, stepNames: readonly string[], output: Output): void {
    const { interpreter } = gab
    const { options } = interpreter
    interpreter.replayer = this
    // A fiber on another thread would finish at a time of its own.
    interpreter.migrator = undefined
    interpreter.options = {
      ...options,
      stdout: output.holding(options.stdout),
      stderr: output.holding(options.stderr),
      onPanic: output.holding(options.onPanic),
      random: (): number => {
        allocate(BYTES_PER_RANDOM)
        return this.read(() => this.readings.random())
      },
    }
    bindGlobals(gab, stepNames, this)

    const { source, bindings } = this.journal.start
    const values = decode(Object.values(bindings))
    const decoded = Object.fromEntries(Object.keys(bindings).map((name, index) => [name, values[index]]))
    gab
      .runAsync(source, { bindings: decoded, signal: this.aborter.signal })
      .then(
        (values) => (this.outcome = { values }),
        (error: GabError) => (interpreter.isClosed ? this.interrupt(error) : (this.outcome = { error })),
      )
      .finally(this.onChange)
  }

  onIdle(run: AsyncRun<unknown>): void {
    this.idleRun = run
    this.onChange()
  }

  /** Fibers that wait only for events keep a run open no more than those do that wait on a channel. */
  get hasOnlyListenersLeft(): boolean {
    return this.idleRun?.isMainDone === true && this.waits.areAllForEvents
  }

  end(): void {
    this.idleRun?.end()
    this.idleRun = undefined
  }

  /** Call only while it is idle. */
  handOver(answer: Answer): void {
    const run = this.idleRun
    this.idleRun = undefined
    const time = answer.line === undefined ? answer.time : this.journal.sent.get(answer.line)?.time
    if (time !== undefined) this.readings.noteAnswer(Date.parse(time))
    this.waits.answer(answer)
    run?.resumeSoon()
  }

  interrupt(reason: GabError): void {
    this.interruption ??= reason
    this.aborter.abort()
    this.onChange()
  }

  callStep(step: string, args: readonly Value[]): Result {
    return this.waitFor(
      { step, args: uncatchably(() => encode(args, `the arguments of ${step}`)) },
      ({ values, error }) => {
        if (error?.isFatal) currentRun().failHere(restoredError(error))
        if (error) throw restoredError(error)
        return many(decode(values as readonly Json[]))
      },
    )
  }

  waitForEvent(event: string): Result {
    return this.waitFor({ event }, ({ line }) => many(decode([(this.journal.sent.get(line as number) as Sent).value])))
  }

  private waitFor(request: Request, next: (answer: Answer) => Result): Result {
    const run = currentRun()
    if (run.parent)
      run.failHere(refusal('wait in a block that a host function has called', 'call the step from the script itself'))
    let answer: Answer
    const waiting = run.waitOutside((wake) =>
      this.addWait(request, (given) => {
        answer = given
        wake()
      }),
    )
    return after(waiting, () => next(answer))
  }

  private addWait(request: Request, resume: (answer: Answer) => void): () => void {
    allocate(SIZE.record)
    return this.waits.add(request, resume)
  }

  /** A reading fails if the replay strays, or the host's own clock or `random` does. Neither is for a script to catch. */
  private read(reading: () => number): number {
    try {
      return reading()
    } catch (thrown) {
      const error = hostError(thrown)
      this.interruption ??= error
      if (thread.fiber) currentRun().failHere(error.copy())
      throw error
    }
  }
}

/** A value that the journal cannot keep is a mistake in the script, which `retry` and `try` must not hide. */
function uncatchably<Out>(work: () => Out): Out {
  try {
    return work()
  } catch (thrown) {
    return currentRun().failHere(asGabError(thrown))
  }
}
