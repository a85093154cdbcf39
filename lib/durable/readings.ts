// What a script learns from outside without waiting: the time, and random numbers.
//
// A "segment" is what a run does between two answers. The clock stands still during one, so it is read at most once.

import { misuse } from '../base/errors.js'
import type { History } from './history.js'
import { timeOf } from './journal/entries.js'

const NUMBERS_PER_ENTRY = 4096

export class Readings {
  /** The time that the run has reached. It never goes back, whatever the host's clock does. */
  latest = -Infinity
  private hasReadClock = false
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

  now(): number {
    if (this.hasReadClock) return this.latest
    const read = () => ({ type: 'clock', time: timeOf(Math.max(this.hostNow(), this.latest)) }) as const
    this.latest = Date.parse(this.history.next('clock', 'reads the clock', read).time)
    this.hasReadClock = true
    return this.latest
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
    this.hasReadClock = this.areNumbersNew = false
  }

  private draw(): number {
    const number = Number(this.hostRandom())
    if (Number.isFinite(number)) return number
    throw misuse('random must answer a number from 0 up to 1')
  }
}
