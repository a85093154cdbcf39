// Pairs up brackets before parsing, so that an error can point at both ends.

import type { IToken, TokenType } from 'chevrotain'
import { GrammarError, stretchOf } from './syntax-error.js'
import {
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

const CLOSER_OF = new Map<TokenType, string>([
  [LeftParen, ')'],
  [LeftBracket, ']'],
  [LeftBrace, '}'],
  [LeftShape, '}'],
  [Do, 'end'],
])
const CLOSERS = new Set([RightParen, RightBracket, RightBrace, End])

/** `end` is the offset where the text stops. */
export function checkBrackets(tokens: IToken[], end: number): void {
  const open: IToken[] = []
  for (const token of tokens) {
    if (CLOSER_OF.has(token.tokenType)) open.push(token)
    else if (CLOSERS.has(token.tokenType)) checkPair(open.pop(), token)
  }
  const opener = open.pop()
  if (opener === undefined) return
  const details = {
    opening: stretchOf(opener),
    hint: `close it with ${CLOSER_OF.get(opener.tokenType)}`,
    isIncomplete: true,
  }
  throw new GrammarError(`${opener.image} is never closed`, { start: end, length: 1 }, details)
}

function checkPair(opener: IToken | undefined, closer: IToken): void {
  if (opener === undefined) throw new GrammarError(`${closer.image} has nothing to close`, stretchOf(closer))
  const expected = CLOSER_OF.get(opener.tokenType)
  if (closer.image === expected) return
  const message = `expected ${expected} to close ${opener.image}, but found ${closer.image}`
  throw new GrammarError(message, stretchOf(closer), { opening: stretchOf(opener) })
}
