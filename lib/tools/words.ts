// A source as the formatter sees it: lines of words. A word is a token, a comma, a semicolon or a comment.

import type { IToken, TokenType } from 'chevrotain'
import { tokenize } from '../../grammar/lexer.js'
import * as token from '../../grammar/tokens.js'

export interface Word {
  readonly text: string
  /** A `send` is one with a dot, or an operator with no argument. */
  readonly kind: 'opener' | 'closer' | 'binder' | 'binary' | 'send' | 'separator' | 'comment' | 'other'
  readonly isAfterSpace: boolean
}

const OPENERS = [token.LeftParen, token.LeftBracket, token.LeftBrace, token.LeftShape, token.Do]
const CLOSERS = [token.RightParen, token.RightBracket, token.RightBrace, token.End]
const OPERAND_STARTS = [...OPENERS, token.NumberLiteral, token.StringLiteral, token.MessageLiteral, token.Name]

/** A raw string is one word, however many lines it has. */
export function linesOf(text: string): Word[][] {
  const lines: Word[][] = [[]]
  const add = (word: string, kind: Word['kind'], start: number): void =>
    void lines[lines.length - 1].push({ text: word, kind, isAfterSpace: /[ \t]/.test(text.charAt(start - 1)) })
  let done = 0
  /** The lexer drops comments and some separators, so they are read from the text between the other tokens. */
  function addUpTo(end: number): void {
    for (const { 0: found, index } of text.slice(done, end).matchAll(/#[^\n]*|[\n,;]/g)) {
      if (found === '\n') lines.push([])
      else add(found.trimEnd(), found[0] === '#' ? 'comment' : 'separator', done + index)
    }
  }
  tokenize(text).forEach(({ tokenType, image, startOffset }, index, tokens) => {
    if (tokenType === token.Separator) return
    addUpTo(startOffset)
    add(image, kindOf(tokenType, tokens[index + 1]), startOffset)
    done = startOffset + image.length
  })
  addUpTo(text.length)
  return lines
}

function kindOf(type: TokenType, next: IToken | undefined): Word['kind'] {
  if (type === token.Operator) return next && OPERAND_STARTS.includes(next.tokenType) ? 'binary' : 'send'
  if (type === token.Assign || type === token.Arrow) return 'binder'
  return type === token.Send ? 'send' : OPENERS.includes(type) ? 'opener' : CLOSERS.includes(type) ? 'closer' : 'other'
}
