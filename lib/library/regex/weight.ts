// Estimates the "weight" of a pattern: the time and memory needed to compile and keep it. Compiling cannot be
// interrupted, so the estimate is made beforehand from the pattern's text.

import { GabError } from '../../index.js'

const MAX_LENGTH = 4096
const MAX_WEIGHT = 100_000

/** A Unicode class compiles to a long table, and case-folding a wide range visits each of its characters. */
const WEIGHTS = { unicodeClass: 100, foldedRange: 5000 }

const PARTS =
  /\\Q[^]*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\[pP]?[^]|\[\^?\]?(?:\[:\^?\w+:\]|\\[^]|[^\]\\])*\]|\{(\d+)(?:,(\d*))?\}|\((?:\?[\w-]*[:)])?|[^]/g

export interface Weight {
  /** Roughly the number of instructions that it compiles to, scaled up by the number of capture groups. */
  readonly weight: number
  /** Set if it may repeat a class with a long table. The weight counts that table once, so re2js must not copy it. */
  readonly repeatsTables: boolean
  /** Set if it has a `|` outside all its groups. */
  readonly hasAlternatives: boolean
}

export function weightOf(source: string): Weight {
  if (source.length > MAX_LENGTH) throw new GabError('limit', `a pattern has at most ${MAX_LENGTH} characters`)
  const isFolding = /\(\?[a-zA-Z-]*i/.test(source)
  const outer: number[] = []
  let [total, last, groups, tables] = [0, 0, 0, 0]
  let [repeatsTables, hasAlternatives] = [false, false]
  for (const [part, least, most] of source.matchAll(PARTS)) {
    if (least !== undefined) {
      const more = last * Math.max(Math.min(Number(most || least), 1000) - 1, 0)
      ;[total, last] = [total + more, last + more]
      repeatsTables ||= tables > 0
    } else if (part[0] === '(' && !part.endsWith(')')) {
      groups += part === '(' ? 1 : 0
      outer.push(total)
      total = 2
    } else if (part === ')') [total, last] = [(outer.pop() ?? 0) + total, total]
    else {
      hasAlternatives ||= part === '|' && outer.length === 0
      const ofTables = weightOfTables(part, isFolding)
      tables += ofTables
      total += last = part.startsWith('\\Q') ? part.length : ofTables > 0 ? 1 : 1 + part.length / 8
    }
  }
  const weight = tables + outer.reduce((sum, each) => sum + each, total) * (1 + groups / 16)
  if (weight <= MAX_WEIGHT) return { weight: Math.ceil(weight), repeatsTables, hasAlternatives }
  throw new GabError('limit', 'the pattern is too large: it repeats too much, or has too many groups or wide classes')
}

function weightOfTables(part: string, isFolding: boolean): number {
  const count = (pattern: RegExp): number => part.match(pattern)?.length ?? 0
  if (part.startsWith('\\Q')) return 0
  const wideRanges = isFolding && part[0] === '[' ? count(/-(?:[\u1000-\uffff]|\\x\{)/g) : 0
  return WEIGHTS.unicodeClass * count(/\\[pP]/g) + WEIGHTS.foldedRange * wideRanges
}
