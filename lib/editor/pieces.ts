// Splits source into "pieces" for syntax highlighting. A piece is a token, a comment, whitespace or invalid text. This
// uses the lexer's own token patterns, one at a time, but continues where the lexer would throw.

import type { IToken, TokenType } from 'chevrotain'
import * as token from '../../grammar/tokens.js'

export type PieceKind =
  | 'space'
  | 'comment'
  | 'separator'
  | 'opener'
  | 'closer'
  | 'send'
  | 'string'
  | 'number'
  | 'message'
  | 'binder'
  | 'name'
  | 'operator'
  | 'invalid'

export interface Piece extends IToken {
  readonly kind: PieceKind
  readonly end: number
}

const KINDS = new Map<TokenType, PieceKind>([
  [token.Separator, 'separator'],
  ...[token.LeftParen, token.LeftBracket, token.LeftBrace, token.LeftShape, token.Do].map(
    (type) => [type, 'opener'] as const,
  ),
  ...[token.RightParen, token.RightBracket, token.RightBrace, token.End].map((type) => [type, 'closer'] as const),
  [token.Send, 'send'],
  [token.StringLiteral, 'string'],
  [token.NumberLiteral, 'number'],
  [token.MessageLiteral, 'message'],
  [token.Assign, 'binder'],
  [token.Arrow, 'binder'],
  [token.Name, 'name'],
  [token.Operator, 'operator'],
])

/** The piece that starts at `start`. `previous` is the one that ends there. */
export function pieceAt(text: string, start: number, previous: Piece | undefined): Piece {
  const piece = (tokenType: TokenType, kind: PieceKind, end: number): Piece => ({
    ...token.madeUp(tokenType, start),
    image: text.slice(start, end),
    kind,
    end,
  })
  for (const type of token.vocabulary) {
    try {
      const length = lengthOf(type, text, start, previous)
      if (length > 0) return piece(type, KINDS.get(type) ?? (text[start] === '#' ? 'comment' : 'space'), start + length)
    } catch {
      if (type !== token.StringLiteral) break
      // An unclosed string extends to the end of the line, or to the end of the text if it is a raw string.
      const lineEnd = text[start] === '"' ? -1 : text.indexOf('\n', start)
      return piece(type, 'string', lineEnd < 0 ? text.length : lineEnd)
    }
  }
  return piece(token.Rest, 'invalid', start + String.fromCodePoint(text.codePointAt(start) as number).length)
}

/** The piece that holds the character at `offset`. */
export function pieceAround(text: string, offset: number): Piece | undefined {
  if (offset < 0 || offset >= text.length) return undefined
  let piece = pieceAt(text, 0, undefined)
  while (piece.end <= offset) piece = pieceAt(text, piece.end, piece)
  return piece
}

function lengthOf({ PATTERN: pattern }: TokenType, text: string, start: number, previous: Piece | undefined): number {
  if (typeof pattern === 'string') return text.startsWith(pattern, start) ? pattern.length : 0
  return typeof pattern === 'function' ? (pattern(text, start, previous ? [previous] : [], {})?.[0].length ?? 0) : 0
}
