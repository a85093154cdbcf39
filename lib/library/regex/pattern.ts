// A compiled pattern.

import { RE2JS, RE2JSSyntaxException, type Matcher } from 're2js'
import { GabError, show, type Gab } from '../../index.js'
import { MeteredText } from './metered-text.js'

/**
 * A first alternative that never matches. It changes no result, but keeps re2js from two optimisations that can cost
 * far more than they save: copying a Unicode class for each repetition, and searching all the rest of the text for the
 * words of each alternative before each match.
 */
const UNOPTIMISED = '\\z.|'

const STEPS_PER_SEARCH = 16

export class CompiledRegex {
  private readonly compiled: RE2JS

  constructor(source: string, isOptimised: boolean) {
    try {
      this.compiled = RE2JS.compile(isOptimised ? source : UNOPTIMISED + source)
    } catch (thrown) {
      if (!(thrown instanceof RE2JSSyntaxException)) throw thrown
      const hints = /\(\?<?[=!]|\\[1-9]/.test(source) ? ['RE2 has no lookaround and no backreferences'] : []
      const cause = thrown.message.replace('error parsing regexp: ', '').replace(UNOPTIMISED, '').slice(0, 200)
      throw new GabError('panic', `the pattern ${show(source.slice(0, 100))} is not valid: ${cause}`, { hints })
    }
  }

  /** Gives the matcher at each match. */
  *matchesIn(text: string, gab: Gab): Generator<Matcher, undefined> {
    const { compiled } = this
    const stepsPerRead = (1 + (compiled.programSize() * (8 + compiled.groupCount())) / 64) / 2
    const input = new MeteredText(text, stepsPerRead, gab)
    const matcher = compiled.matcher(input as unknown as string)
    for (;;) {
      gab.charge(STEPS_PER_SEARCH)
      const isFound = matcher.find()
      input.pay()
      if (!isFound) return
      yield matcher
    }
  }
}
