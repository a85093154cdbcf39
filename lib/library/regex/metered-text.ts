// Text that pays for what is read of it, so that a limit can stop a search halfway.
//
// re2js takes a String object for its input, and reads it through these two methods. Should a later version read it in
// another way, the tests that searches pay for their work fail.

import { GabError, type Gab } from '../../index.js'

const READS_BETWEEN_CHARGES = 256
const SEARCHED_AT_ONCE = 8192
/** One search is linear, but a search for every match may read the rest of the text for each. This bounds that. */
const MAX_READS = { atLeast: 4_000_000, perCharacter: 32 }

export class MeteredText extends String {
  /** The furthest position that has been read. */
  furthest = 0
  private reads = 0
  private readsPaid = 0

  constructor(
    private readonly text: string,
    private readonly stepsPerRead: number,
    private readonly gab: Gab,
  ) {
    super(text)
  }

  override charCodeAt(index: number): number {
    if (++this.reads % READS_BETWEEN_CHARGES === 0) this.pay()
    if (index > this.furthest) this.furthest = index
    return this.text.charCodeAt(index)
  }

  /** The engine's own search for a long part can take its length times the text's, so it goes in stretches. */
  override indexOf(part: string, from = 0): number {
    for (let start = from; start <= this.text.length; start += SEARCHED_AT_ONCE) {
      const stretch = this.text.slice(start, start + SEARCHED_AT_ONCE + part.length)
      const index = stretch.indexOf(part)
      this.gab.charge(((index < 0 ? stretch.length : index) * (1 + part.length / 64)) / 16)
      this.furthest = Math.max(this.furthest, start + (index < 0 ? stretch.length : index))
      if (index >= 0) return start + index
    }
    return -1
  }

  /** Pays for the reads so far. */
  pay(): void {
    const unpaid = this.reads - this.readsPaid
    this.readsPaid = this.reads
    this.gab.charge(unpaid * this.stepsPerRead)
    if (this.reads > MAX_READS.atLeast + MAX_READS.perCharacter * this.text.length)
      throw new GabError('limit', 'to find every match of this pattern takes more than linear time')
  }
}
