// A string that charges the run for each read, so that a limit can stop a regex search partway.
//
// re2js accepts a String object as input, and reads it through `charCodeAt` and `indexOf`, which are overridden here.
// If a later version reads it in another way, the tests that check that searches are metered will fail.

import { GabError, type Gab } from '../../index.js'

const READS_BETWEEN_CHARGES = 256
const SEARCHED_AT_ONCE = 8192
/** One search is linear, but finding all matches may reread the rest of the text for each. This caps the reads. */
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

  /**
   * The native search can take time proportional to the product of the two lengths, so it is run and charged in chunks.
   */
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

  /** Charges for the reads made since the last charge. */
  pay(): void {
    const unpaid = this.reads - this.readsPaid
    this.readsPaid = this.reads
    this.gab.charge(unpaid * this.stepsPerRead)
    if (this.reads > MAX_READS.atLeast + MAX_READS.perCharacter * this.text.length)
      throw new GabError('limit', 'to find every match of this pattern takes more than linear time')
  }
}
