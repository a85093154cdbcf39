// Regex: patterns in the syntax of RE2, which never backtracks without bound.

import type { Matcher } from 're2js'
import { GabError, message, ok, takes, types, type Block, type Gab, type Parameter } from '../../index.js'
import { payFor, refusal } from '../common.js'
import { CompiledRegex } from './pattern.js'
import { weightOf } from './weight.js'

const PATTERNS_KEPT = 64
const LIGHT = 1500
const BYTES_PER_WEIGHT = 500
const BYTES_PER_MATCH = 200
const BYTES_PER_GROUP = 32

const aReplacement: Parameter<string | Block> = {
  description: 'a string or a block',
  read: (value) => (value !== undefined && (typeof value === 'string' || types.block.test(value)) ? value : undefined),
}

export function loadRegex(gab: Gab): unknown {
  const patterns = new Map<string, CompiledRegex>()

  function matches(text: string, source: string): Generator<Matcher, undefined> {
    const { weight, ...traits } = weightOf(source)
    // A run is charged the same whether or not the pattern was cached. So only cheap patterns are cached, and an
    // expensive one is compiled and charged for each time.
    const isLight = weight <= LIGHT
    gab.charge(source.length + weight * (isLight ? 1 : 16), isLight ? 0 : BYTES_PER_WEIGHT * weight)
    const pattern = patterns.get(source) ?? new CompiledRegex(source, traits)
    if (patterns.size >= PATTERNS_KEPT && !patterns.has(source)) patterns.clear()
    if (isLight) patterns.set(source, pattern)
    return pattern.matchesIn(text, gab)
  }

  /** The whole match and then each group, with the named ones once more under their names. */
  function groupsOf(matcher: Matcher): unknown {
    const groups = Array.from({ length: matcher.groupCount() + 1 }, (_, index) => matcher.group(index))
    gab.charge(0, BYTES_PER_MATCH + BYTES_PER_GROUP * groups.length)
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
