// A compiled pattern. Two of re2js's optimisations can cost far more than they save, and it has no option against
// either. They are turned off by additions to the pattern that change no result.

import { RE2JS, RE2JSSyntaxException, type Matcher } from 're2js'
import { GabError, show, type Gab } from '../../index.js'
import { MeteredText } from './metered-text.js'

/**
 * For a pattern that starts with `^` and has one way through it, re2js copies a Unicode class for each repetition. This
 * always matches, takes no text, and is a second way through.
 */
const TWO_WAYS = '(?:\\b|\\B)'
const LEADING_ANCHOR = /^(?:\(\?[a-zA-Z]+\))?(?:\^|\\A)(?![*+?{])/

/**
 * Before each match, re2js looks for the words that each alternative needs, to the end of the text if need be. This is
 * a first alternative that needs no word, and never matches.
 */
const NO_WORDS = '\\z.|'
/** A search that has read this far past its match has most likely looked for such a word. */
const FAR_AHEAD = 4096

const STEPS_PER_SEARCH = 16

export class CompiledRegex {
  private readonly source: string
  private readonly compiled: RE2JS
  private withNoWords: RE2JS | undefined

  /** `repeatsTables` says that it may repeat a Unicode class. */
  constructor(source: string, repeatsTables: boolean) {
    const [anchor = ''] = LEADING_ANCHOR.exec(source) ?? []
    const mayBeCopied = repeatsTables && /\^|\\A/.test(source)
    this.source = mayBeCopied ? anchor + TWO_WAYS + source.slice(anchor.length) : source
    try {
      this.compiled = RE2JS.compile(this.source)
    } catch (thrown) {
      if (!(thrown instanceof RE2JSSyntaxException)) throw thrown
      const hints = /\(\?<?[=!]|\\[1-9]/.test(source) ? ['RE2 has no lookaround and no backreferences'] : []
      const cause = thrown.message.replace('error parsing regexp: ', '').replace(TWO_WAYS, '').slice(0, 200)
      throw new GabError('panic', `the pattern ${show(source.slice(0, 100))} is not valid: ${cause}`, { hints })
    }
  }

  /** Gives the matcher at each match. */
  *matchesIn(text: string, gab: Gab): Generator<Matcher, undefined> {
    const { compiled } = this
    const stepsPerRead = (1 + (compiled.programSize() * (8 + compiled.groupCount())) / 64) / 2
    const input = new MeteredText(text, stepsPerRead, gab)
    let matcher = compiled.matcher(input as unknown as string)
    for (;;) {
      gab.charge(STEPS_PER_SEARCH)
      const isFound = matcher.find()
      input.pay()
      if (!isFound) return
      yield matcher
      if (matcher.pattern() !== compiled || input.furthest - matcher.end() < FAR_AHEAD) continue
      // The other matcher goes on from the same match.
      const start = matcher.start()
      matcher = (this.withNoWords ??= RE2JS.compile(NO_WORDS + this.source)).matcher(input as unknown as string)
      matcher.find(start)
    }
  }
}
