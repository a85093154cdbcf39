// A compiled regular expression. Two of re2js's optimisations can cost far more than they save, and it has no option to
// disable either. They are disabled by adding to the pattern in ways that do not change what it matches.

import { RE2JS, RE2JSSyntaxException, type Matcher } from 're2js'
import { GabError, show, type Gab } from '../../index.js'
import { MeteredText } from './metered-text.js'
import type { Weight } from './weight.js'

/**
 * If a pattern starts with `^` and is one-pass (it never has two paths to try), re2js copies a Unicode class for each
 * repetition. This fragment always matches and consumes no text, but it adds a second path.
 */
const TWO_WAYS = '(?:\\b|\\B)'
const LEADING_ANCHOR = /^(?:\(\?[a-zA-Z]+\))?(?:\^|\\A)(?![*+?{])/

/**
 * Before each match, re2js searches for the literal text that each alternative requires, to the end of the input if
 * necessary. This prefix prevents that by adding a first alternative that requires no literal and never matches.
 */
const NO_WORDS = '\\z.|'
/** A search that has read this far past its match was most likely looking for such a literal. */
const FAR_AHEAD = 4096

/** The plain characters that a pattern starts with, but for the last of them, which may be repeated or left out. */
const LEADING_TEXT = /^[\w !"#%&',/:;<=>@~-]+(?=[\w !"#%&',/:;<=>@~-])/

const STEPS_PER_SEARCH = 16

export class CompiledRegex {
  private readonly source: string
  private readonly compiled: RE2JS
  /** Text that every match starts with. To look for it is much cheaper than to have re2js read up to it. */
  private readonly prefix: string | undefined
  private withNoWords: RE2JS | undefined

  constructor(source: string, { repeatsTables, hasAlternatives }: Omit<Weight, 'weight'>) {
    this.prefix = hasAlternatives ? undefined : LEADING_TEXT.exec(source)?.[0]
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

  /** Yields the matcher once for each match, positioned at that match. */
  *matchesIn(text: string, gab: Gab): Generator<Matcher, undefined> {
    const { compiled, prefix } = this
    const stepsPerRead = (1 + (compiled.programSize() * (8 + compiled.groupCount())) / 64) / 2
    const input = new MeteredText(text, stepsPerRead, gab)
    let matcher = compiled.matcher(input as unknown as string)
    for (let from = 0; ; from = matcher.end()) {
      gab.charge(STEPS_PER_SEARCH)
      const candidate = prefix === undefined ? undefined : input.indexOf(prefix, from)
      const isFound = candidate === undefined ? matcher.find() : candidate >= 0 && matcher.find(candidate)
      input.pay()
      if (!isFound) return
      yield matcher
      if (matcher.pattern() !== compiled || input.furthest - matcher.end() < FAR_AHEAD) continue
      // Switch to the pattern with the `NO_WORDS` prefix, and continue from the same match.
      const start = matcher.start()
      matcher = (this.withNoWords ??= RE2JS.compile(NO_WORDS + this.source)).matcher(input as unknown as string)
      matcher.find(start)
    }
  }
}
