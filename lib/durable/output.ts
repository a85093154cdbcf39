// What a run prints. It is held back until the journal counts it, and a replay drops what the journal has counted. So a
// crash may lose a line, but none comes twice.

import { GabError } from '../base/errors.js'
import type { Entry } from './journal/entries.js'

/** No limit of the interpreter sees what is held here. */
const MAX_HELD_LENGTH = 2 ** 26
const LENGTH_PER_ITEM = 64

export class Output {
  private count = 0
  private held: (() => void)[] = []
  private heldLength = 0

  /** `printed` is the journal's count. */
  constructor(private readonly printed: number) {}

  /** What to write before `release`. */
  get entries(): Entry[] {
    return this.held.length > 0 ? [{ type: 'printed', count: this.count }] : []
  }

  /** A function to take the place of `write`. */
  holding<Item>(write: ((item: Item) => void) | undefined): (item: Item) => void {
    return (item) => {
      if (++this.count <= this.printed) return
      this.held.push(() => write?.(item))
      this.heldLength += LENGTH_PER_ITEM + (typeof item === 'string' ? item.length : 0)
      if (this.heldLength > MAX_HELD_LENGTH)
        throw new GabError('limit', 'a durable run has printed too much without waiting for anything')
    }
  }

  release(): void {
    const { held } = this
    this.held = []
    this.heldLength = 0
    for (const write of held) write()
  }
}
