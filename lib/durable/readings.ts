// What a script learns from outside without waiting: the time, and random numbers.
//
// A "segment" is what a run does between two answers. The clock stands still during one, so it is read at most once.
//
// A run that is resumed late has two times. A new timer counts from the present, or a `timeout` would run out before its
// step had begun. But whether a deadline has passed goes by the answers so far, or it would overtake events that came first.

import { misuse } from '../base/errors.js'
import type { History } from './history.js'
import { timeOf } from './journal/entries.js'

const NUMBERS_PER_ENTRY = 4096

export class Readings {
  /** When the latest of the answers so far came. */
  reached = -Infinity
  /** The last timer that has fired since the replay. A test's clock may stand still, and short timers fire all the same. */
  private lastTimer = -Infinity
  private clockReading: number | undefined = undefined
  /** The segment's last `random` entry, and how much of it has been drawn. */
  private numbers: number[] = []
  private drawn = 0
  /** Set while that entry is not written yet, so that more numbers can be added to it. */
  private areNumbersNew = false

  constructor(
    private readonly history: History,
    private readonly hostNow: () => number,
    private readonly hostRandom: () => number,
  ) {}

  /** The time, as it is not yet written down. */
  get present(): number {
    return Math.max(this.hostNow(), this.lastTimer)
  }

  now(): number {
    if (this.clockReading !== undefined) return this.clockReading
    const { time } = this.history.next('clock', 'reads the clock', () => ({
      type: 'clock',
      time: timeOf(this.present),
    }))
    this.clockReading = Date.parse(time)
    // The host's clock may have been put back.
    this.reached = Math.min(this.reached, this.clockReading)
    return this.clockReading
  }

  noteAnswer(time: number): void {
    this.reached = Math.max(this.reached, time)
  }

  noteTimer(until: number): void {
    this.noteAnswer(until)
    if (!this.history.isReplaying) this.lastTimer = Math.max(this.lastTimer, until)
  }

  random(): number {
    if (this.drawn === this.numbers.length) {
      if (this.areNumbersNew && this.drawn < NUMBERS_PER_ENTRY) this.numbers.push(this.draw())
      else {
        this.areNumbersNew = !this.history.isReplaying
        const entry = this.history.next('random', 'draws a random number', () => ({
          type: 'random',
          numbers: [this.draw()],
        }))
        this.numbers = entry.numbers
        this.drawn = 0
      }
    }
    return this.numbers[this.drawn++]
  }

  endSegment(): void {
    if (this.drawn < this.numbers.length) throw this.history.strayed('has drawn fewer random numbers before that')
    this.clockReading = undefined
    this.areNumbersNew = false
  }

  private draw(): number {
    const number = Number(this.hostRandom())
    if (Number.isFinite(number)) return number
    throw misuse('random must answer a number from 0 up to 1')
  }
}
