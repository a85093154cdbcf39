// What a pattern will cost to compile and to hold. Compiling cannot be stopped halfway, so this is judged from its text.

import { GabError } from '../../index.js'

const MAX_LENGTH = 4096
const MAX_WEIGHT = 100_000

/** A Unicode class is a long table, and to fold the case of a wide range is to visit each of its characters. */
const WEIGHTS = { unicodeClass: 100, foldedRange: 5000 }

const PARTS =
  /\\Q[^]*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\[pP]?[^]|\[\^?\]?(?:\[:\^?\w+:\]|\\[^]|[^\]\\])*\]|\{(\d+)(?:,(\d*))?\}|\((?:\?[\w-]*[:)])?|[^]/g

/** About the instructions that it compiles to, each counted for more as there are more groups to keep track of. */
export function weightOf(source: string): number {
  if (source.length > MAX_LENGTH) throw new GabError('limit', `a pattern has at most ${MAX_LENGTH} characters`)
  const isFolding = /\(\?[a-zA-Z-]*i/.test(source)
  const outer: number[] = []
  let [total, last, groups] = [0, 0, 0]
  for (const [part, least, most] of source.matchAll(PARTS)) {
    if (least !== undefined) {
      const more = last * Math.max(Math.min(Number(most || least), 1000) - 1, 0)
      ;[total, last] = [total + more, last + more]
    } else if (part[0] === '(' && !part.endsWith(')')) {
      groups += part === '(' ? 1 : 0
      outer.push(total)
      total = 2
    } else if (part === ')') [total, last] = [(outer.pop() ?? 0) + total, total]
    else total += last = weightOfAtom(part, isFolding)
  }
  const weight = outer.reduce((sum, each) => sum + each, total) * (1 + groups / 16)
  if (weight <= MAX_WEIGHT) return Math.ceil(weight)
  throw new GabError('limit', 'the pattern is too large: it repeats too much, or has too many groups or wide classes')
}

function weightOfAtom(part: string, isFolding: boolean): number {
  const count = (pattern: RegExp): number => part.match(pattern)?.length ?? 0
  if (part.startsWith('\\Q')) return part.length
  const wideRanges = isFolding && part[0] === '[' ? count(/-(?:[\u1000-\uffff]|\\x\{)/g) : 0
  return 1 + part.length / 8 + WEIGHTS.unicodeClass * count(/\\[pP]/g) + WEIGHTS.foldedRange * wideRanges
}
