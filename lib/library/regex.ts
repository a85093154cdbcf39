// Regex: patterns in the syntax of RE2, which never backtracks without bound.

import { RE2JS, RE2JSSyntaxException, type Matcher } from 're2js'
import { GabError, message, ok, show, takes, types, type Block, type Gab, type Parameter } from '../index.js'
import { payFor, refusal } from './common.js'

const MAX_PATTERN = 4096
const MAX_PROGRAM = 50_000
const PATTERNS_KEPT = 64
const READS_BETWEEN_CHARGES = 256
/** One search is linear, but a search for every match may read the rest of the text for each. This bounds that. */
const MAX_READS = { atLeast: 4_000_000, perCharacter: 32 }

const aReplacement: Parameter<string | Block> = {
  description: 'a string or a block',
  read: (value) => (value !== undefined && (typeof value === 'string' || types.block.test(value)) ? value : undefined),
}

/** Where re2js reads its text from. The build bundles the version that this was written for. */
interface Engine {
  prefilter: unknown
  executeEngine(input: { charSequence: unknown }, ...rest: unknown[]): unknown
}

class Pattern {
  private readonly compiled: RE2JS
  private reader: object | undefined

  constructor(source: string) {
    if (source.length > MAX_PATTERN) throw new GabError('limit', `a pattern has at most ${MAX_PATTERN} characters`)
    try {
      this.compiled = RE2JS.compile(source)
    } catch (thrown) {
      if (!(thrown instanceof RE2JSSyntaxException)) throw thrown
      const hints = /\(\?<?[=!]|\\[1-9]/.test(source) ? ['RE2 has no lookaround and no backreferences'] : []
      const cause = thrown.message.replace('error parsing regexp: ', '').slice(0, 200)
      throw new GabError('panic', `the pattern ${show(source.slice(0, 100))} is not valid: ${cause}`, { hints })
    }
    if (this.size > MAX_PROGRAM) throw new GabError('limit', 'the pattern repeats too much, and is too large')
    const engine = this.compiled.re2() as Engine
    const execute = engine.executeEngine.bind(engine)
    engine.executeEngine = (input, ...rest): unknown =>
      execute(Object.assign(input, { charSequence: this.reader }), ...rest)
    // It would look through all the rest of the text before each match.
    engine.prefilter = null
  }

  get size(): number {
    return this.compiled.programSize()
  }

  /** Gives the matcher at each match. It pays for each character that is read, so a limit can stop it halfway. */
  *matchesIn(text: string, gab: Gab): Generator<Matcher, undefined> {
    const stepsPerRead = (1 + this.size / 8) / 2
    const most = MAX_READS.atLeast + MAX_READS.perCharacter * text.length
    let reads = 0
    const reader = {
      charCodeAt(index: number): number {
        if (++reads % READS_BETWEEN_CHARGES === 0) gab.charge(READS_BETWEEN_CHARGES * stepsPerRead)
        if (reads > most) throw new GabError('limit', 'to find every match of this pattern takes more than linear time')
        return text.charCodeAt(index)
      },
      indexOf(part: string, from: number): number {
        const index = text.indexOf(part, from)
        gab.charge(((index < 0 ? text.length : index) - from) / 16)
        return index
      },
    }
    const matcher = this.compiled.matcher(text)
    for (;;) {
      // A replacing block may have used this pattern meanwhile.
      this.reader = reader
      const isFound = matcher.find()
      gab.charge(16 + (reads < READS_BETWEEN_CHARGES ? reads * stepsPerRead : 0))
      if (!isFound) return
      yield matcher
    }
  }
}

export function loadRegex(gab: Gab): unknown {
  const patterns = new Map<string, Pattern>()

  function matches(text: string, source: string): Generator<Matcher, undefined> {
    const pattern = patterns.get(source) ?? new Pattern(source)
    if (patterns.size >= PATTERNS_KEPT && !patterns.has(source)) patterns.clear()
    patterns.set(source, pattern)
    // As much whether or not it was there.
    gab.charge(source.length + pattern.size)
    return pattern.matchesIn(text, gab)
  }

  /** The whole match and then each group, with the named ones once more under their names. */
  function groupsOf(matcher: Matcher): unknown {
    const groups = Array.from({ length: matcher.groupCount() + 1 }, (_, index) => matcher.group(index))
    for (const group of groups) payFor(gab, group?.length ?? 0)
    if (!matcher.hasNamedGroups) return groups
    const named = Object.entries(matcher.getNamedGroups()).map(([name, group]) => [message(name), group] as const)
    return new Map<unknown, unknown>([...groups.entries(), ...named])
  }

  function replacementFor(matcher: Matcher, replacement: string | Block): string {
    const [text] =
      typeof replacement === 'string' ? [fill(replacement, matcher, gab)] : gab.call(replacement, groupsOf(matcher))
    if (typeof text === 'string') return text
    throw refusal('replace_matches: needs its block to answer a string', text ?? message('nil'))
  }

  gab.defmodule(types.string, {
    matches: takes([types.string], (text, source) => !matches(text, source).next().done),
    match: takes([types.string], (text, source) => {
      const matcher = matches(text, source).next().value
      return matcher ? ok(groupsOf(matcher)) : message('none')
    }),
    match_all: takes([types.string], (text, source) => Array.from(matches(text, source), groupsOf)),
    replace_matches: takes([types.string, aReplacement], (text, source, replacement) => {
      let [result, done] = ['', 0]
      for (const matcher of matches(text, source)) {
        const piece = text.slice(done, matcher.start()) + replacementFor(matcher, replacement)
        gab.charge(piece.length / 16, 32 + piece.length)
        result += piece
        done = matcher.end()
      }
      return result + text.slice(done)
    }),
    split_matches: takes([types.string], (text, source) => {
      const pieces = []
      let done = 0
      for (const matcher of matches(text, source)) {
        // An empty match splits nothing off at either end, or right after another match.
        if (matcher.end() === done || matcher.start() === text.length) continue
        gab.charge(1, 32)
        pieces.push(text.slice(done, matcher.start()))
        done = matcher.end()
      }
      payFor(gab, text.length)
      return [...pieces, text.slice(done)]
    }),
  })
  return message('regex')
}

/** `$1` and `${name}` are groups, `$0` and `$&` the whole match, and `$$` a dollar. */
function fill(template: string, matcher: Matcher, gab: Gab): string {
  payFor(gab, template.length)
  return template.replace(/\$(?:(\$)|(&)|(\d+)|\{(\w+)\}|<(\w+)>)/g, (mark, ...parts: (string | undefined)[]) => {
    const [dollar, whole, ...names] = parts
    if (dollar) return '$'
    const name = whole ? '0' : (names[0] ?? names[1] ?? names[2] ?? '')
    const index = /^\d+$/.test(name) ? Number(name) : matcher.namedGroups[name]
    if (!(index <= matcher.groupCount()))
      throw new GabError('panic', `replace_matches: the pattern has no group for ${mark}`, {
        hints: ['write $$ for a dollar'],
      })
    const group = matcher.group(index) ?? ''
    payFor(gab, group.length)
    return group
  })
}
