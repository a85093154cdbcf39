// The world outside a run, once its replay is over: steps that are running, events that have been sent, and the clock.
// It picks the answer that is to be handed over next, which is the one that came first.

import type { Definitions } from '../runtime/definitions.js'
import { timeOf, type Answer, type Waiting } from './journal/entries.js'
import type { Journal } from './journal/journal.js'
import type { Readings } from './readings.js'
import type { Steps } from './steps.js'
import type { Wait, Waits } from './waits.js'

/** A run that has only to wait for longer than this is put to rest. */
const LONGEST_AWAKE_MS = 1000

/** An answer, with the time when it came. */
interface Arrival {
  readonly answer: Answer
  readonly time: number
}

export class Outside {
  /** The steps that have finished. */
  private readonly finished = new Map<Wait, Arrival>()
  private readonly wakingTime: number

  constructor(
    private readonly journal: Journal,
    private readonly waits: Waits,
    private readonly readings: Readings,
    private readonly now: () => number,
  ) {
    this.wakingTime = now()
  }

  /** Whether a timer came due while no process was running the script. It may cancel steps, so it goes before they start. */
  get hasOverdueTimer(): boolean {
    return this.waits.timers[0]?.until < this.wakingTime
  }

  /** How long it is until the next timer is due. The first time that a timer is next, it is set on the real clock too. */
  timeToNextTimer(): number {
    const timer = this.waits.timers.at(0)
    if (timer === undefined) return Infinity
    const delay = timer.until - this.readings.present
    timer.realTime ??= performance.now() + delay
    return Math.min(delay, timer.realTime - performance.now())
  }

  /** The entry that puts the run to rest, unless something is about to happen. */
  waitingEntry(): Waiting | undefined {
    const { started, listeners, timers } = this.waits
    if (started.size > 0 || this.timeToNextTimer() <= LONGEST_AWAKE_MS) return undefined
    return { type: 'waiting', events: [...listeners.keys()], until: timers[0] && timeOf(timers[0].until) }
  }

  /** Call only once the journal has their calls. */
  startSteps(steps: Steps, definitions: Definitions, onFinish: () => void): void {
    const { start } = this.journal
    for (const wait of this.waits.unstarted) {
      const { request, number } = wait
      if (!('step' in request)) continue
      this.waits.unstarted.delete(wait)
      this.waits.started.add(wait)
      const aborter = (wait.aborter = new AbortController())
      const call = { name: request.step, args: request.args, key: `${start.key}-${number}`, aborter }
      void steps.perform(call, definitions).then((outcome) => {
        const time = this.timeOfArrival()
        this.finished.set(wait, { answer: { type: 'answer', call: number, ...outcome, time: timeOf(time) }, time })
        onFinish()
      })
    }
  }

  nextAnswer(): Answer | undefined {
    const rival = [...this.dueTimer(), ...this.awaitedEvent()].sort(byArrival).at(0)
    return (this.stepBefore(rival) ?? rival)?.answer
  }

  private dueTimer(): Arrival[] {
    if (this.timeToNextTimer() > 0) return []
    const [{ wait, until }] = this.waits.timers
    return [{ answer: { type: 'answer', call: wait.number }, time: until }]
  }

  /** Events go in the order of their lines, since the clocks of their senders may differ. */
  private awaitedEvent(): Arrival[] {
    const awaited = [...this.journal.inbox()].filter(({ entry }) => this.waits.listeners.has(entry.event))
    if (awaited.length === 0) return []
    const [{ line, entry }] = awaited.sort((a, b) => a.line - b.line)
    const [wait] = this.waits.listeners.get(entry.event) as Set<Wait>
    return [{ answer: { type: 'answer', call: wait.number, line }, time: Date.parse(entry.time) }]
  }

  /**
   * A step that has finished before `rival` came. Of several, it is the one that was called first, so that steps which
   * answer at once go in the same order after a crash.
   */
  private stepBefore(rival: Arrival | undefined): Arrival | undefined {
    let first: Arrival | undefined
    for (const [wait, arrival] of this.finished) {
      if (!this.waits.started.has(wait)) this.finished.delete(wait)
      else if (rival && byArrival(rival, arrival) < 0) continue
      else if (first === undefined || wait.number < first.answer.call) first = arrival
    }
    return first
  }

  /** If the host's clock fails, the next look at it will say so. */
  private timeOfArrival(): number {
    try {
      return this.now()
    } catch {
      return this.wakingTime
    }
  }
}

function byArrival(a: Arrival, b: Arrival): number {
  return a.time - b.time || a.answer.call - b.answer.call
}
