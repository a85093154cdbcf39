// Pairs up brackets before parsing, so that an error can point at both ends.

import type { IToken, TokenType } from 'chevrotain'
import { GrammarError, rangeOf } from './syntax-error.js'
import {
  madeUp,
  Do,
  End,
  LeftBrace,
  LeftBracket,
  LeftParen,
  LeftShape,
  RightBrace,
  RightBracket,
  RightParen,
} from './tokens.js'

const CLOSER_OF = new Map<TokenType, [TokenType, string]>([
  [LeftParen, [RightParen, ')']],
  [LeftBracket, [RightBracket, ']']],
  [LeftBrace, [RightBrace, '}']],
  [LeftShape, [RightBrace, '}']],
  [Do, [End, 'end']],
])
const CLOSERS = new Set([RightParen, RightBracket, RightBrace, End])

/**
 * Passes each bracket error to `report`. If that returns instead of throwing, the bracket is repaired, so the tokens
 * returned are always balanced. `end` is the offset where the text stops.
 */
export function pairBrackets(tokens: IToken[], end: number, report: (error: GrammarError) => void): IToken[] {
  const paired: IToken[] = []
  const open: IToken[] = []
  const close = (at: number): void => void paired.push(madeUp(closerOf(open.pop() as IToken)[0], at))
  for (const token of tokens) {
    const opener = open.at(-1)
    if (CLOSER_OF.has(token.tokenType)) open.push(token)
    if (!CLOSERS.has(token.tokenType)) paired.push(token)
    else if (opener === undefined) report(new GrammarError(`${token.image} has nothing to close`, rangeOf(token)))
    else if (token.tokenType === closerOf(opener)[0]) {
      open.pop()
      paired.push(token)
    } else {
      const message = `expected ${closerOf(opener)[1]} to close ${opener.image}, but found ${token.image}`
      report(new GrammarError(message, rangeOf(token), { opening: rangeOf(opener) }))
      close(token.startOffset)
      // If this closer matches the enclosing bracket, then the inner closer was left out rather than mistyped.
      if (open.length > 0 && token.tokenType === closerOf(open[open.length - 1])[0]) {
        open.pop()
        paired.push(token)
      }
    }
  }
  const opener = open.at(-1)
  if (opener !== undefined) {
    const details = { opening: rangeOf(opener), hint: `close it with ${closerOf(opener)[1]}`, isIncomplete: true }
    report(new GrammarError(`${opener.image} is never closed`, { start: end, length: 1 }, details))
  }
  while (open.length > 0) close(end)
  return paired
}

function closerOf(opener: IToken): [type: TokenType, spelling: string] {
  return CLOSER_OF.get(opener.tokenType) as [TokenType, string]
}
