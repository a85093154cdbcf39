// A compiled pattern, which pays for what it reads.

import { RE2JS, RE2JSSyntaxException, type Matcher } from 're2js'
import { GabError, show, type Gab } from '../../index.js'

const READS_BETWEEN_CHARGES = 256
const SEARCHED_AT_ONCE = 8192
/** One search is linear, but a search for every match may read the rest of the text for each. This bounds that. */
const MAX_READS = { atLeast: 4_000_000, perCharacter: 32 }

/** Where re2js reads its text from. The build bundles the version that this was written for. */
interface Engine {
  prefilter: unknown
  executeEngine(input: { charSequence: unknown }, ...rest: unknown[]): unknown
}

export class Pattern {
  private readonly compiled: RE2JS
  private reader: object | undefined

  constructor(source: string) {
    try {
      this.compiled = RE2JS.compile(source)
    } catch (thrown) {
      if (!(thrown instanceof RE2JSSyntaxException)) throw thrown
      const hints = /\(\?<?[=!]|\\[1-9]/.test(source) ? ['RE2 has no lookaround and no backreferences'] : []
      const cause = thrown.message.replace('error parsing regexp: ', '').slice(0, 200)
      throw new GabError('panic', `the pattern ${show(source.slice(0, 100))} is not valid: ${cause}`, { hints })
    }
    const engine = this.compiled.re2() as Engine
    const execute = engine.executeEngine.bind(engine)
    engine.executeEngine = (input, ...rest): unknown =>
      execute(Object.assign(input, { charSequence: this.reader }), ...rest)
    // It would look through all the rest of the text before each match.
    engine.prefilter = null
  }

  /** Gives the matcher at each match. It pays for each character that is read, so a limit can stop it halfway. */
  *matchesIn(text: string, gab: Gab): Generator<Matcher, undefined> {
    const stepsPerRead = (1 + (this.compiled.programSize() * (8 + this.compiled.groupCount())) / 64) / 2
    const most = MAX_READS.atLeast + MAX_READS.perCharacter * text.length
    let reads = 0
    const reader = {
      charCodeAt(index: number): number {
        if (++reads % READS_BETWEEN_CHARGES === 0) gab.charge(READS_BETWEEN_CHARGES * stepsPerRead)
        if (reads > most) throw new GabError('limit', 'to find every match of this pattern takes more than linear time')
        return text.charCodeAt(index)
      },
      indexOf(part: string, from: number): number {
        // The engine's own search for a long part can take its length times the text's, so it goes in stretches.
        for (let start = from; start <= text.length; start += SEARCHED_AT_ONCE) {
          const stretch = text.slice(start, start + SEARCHED_AT_ONCE + part.length)
          const index = stretch.indexOf(part)
          gab.charge(((index < 0 ? stretch.length : index) * (1 + part.length / 64)) / 16)
          if (index >= 0) return start + index
        }
        return -1
      },
    }
    const matcher = this.compiled.matcher(text)
    for (;;) {
      // A replacing block may have used this pattern meanwhile.
      this.reader = reader
      const isFound = matcher.find()
      gab.charge(16 + (reads < READS_BETWEEN_CHARGES ? reads * stepsPerRead : 0))
      if (!isFound) return void (this.reader = undefined)
      yield matcher
    }
  }
}
