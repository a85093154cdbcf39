// The tokens of Gab. Chevrotain takes the first that matches, so the order in `vocabulary` matters.

import { createToken, Lexer, type IToken, type TokenType } from 'chevrotain'
import { matchEnd, nameEnd, operatorEnd, wordEnd } from './spelling.js'
import { stringEnd } from './strings.js'
import { GrammarError } from './syntax-error.js'

/** Returns the end of the token that starts at `offset`, or `offset` itself if none starts there. */
type Scanner = (text: string, offset: number, before: IToken[]) => number

export function scanned(name: string, scan: Scanner, options: { group?: string } = {}): TokenType {
  const pattern = (text: string, offset: number, before: IToken[]): [string] | null => {
    const end = scan(text, offset, before)
    return end > offset ? [text.slice(offset, end)] : null
  }
  return createToken({ name, pattern, line_breaks: false, ...options })
}

/** A token that counts only as a whole word: `do` but not `done`, `=` but not `==`. */
function word(name: string, ...spellings: string[]): TokenType {
  return scanned(name, (text, offset) => {
    const spelling = spellings.find((each) => text.startsWith(each, offset))
    if (spelling === undefined) return offset
    const end = offset + spelling.length
    const isWhole = spelling[0] === ':' ? matchEnd(COLON_BINDER, text, offset) === end : wordEnd(text, offset) === end
    return isWhole ? end : offset
  })
}

const BLANK = /[ \t]+|#[^\n]*/y
const SEPARATORS = /[\n,;][\n,; \t]*/y
const NUMBER = /-?(?:0x[0-9a-fA-F]+|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)/y
const DIGITS = /\d+/y
/** `::` or `:=`. In `ok:==x` and `ok:=>x` the colon still belongs to the message. */
const COLON_BINDER = /::|:=(?![=>])/y

function numberEnd(text: string, offset: number, before: IToken[]): number {
  return text[offset] === '-' && touchesOperand(before.at(-1), offset) ? offset : matchEnd(NUMBER, text, offset)
}

/** Whether an operand ends right at `offset`. That makes `n-1` a subtraction, while `n -1` is two values. */
function touchesOperand(token: IToken | undefined, offset: number): boolean {
  if (token === undefined || token.startOffset + token.image.length !== offset) return false
  if (token.tokenType === Send) return nameEnd(token.image, 1) > 1
  return [Name, NumberLiteral, RightParen, RightBracket, RightBrace, End].includes(token.tokenType)
}

function messageEnd(text: string, offset: number): number {
  const colon = wordEnd(text, offset)
  return text[colon] === ':' && matchEnd(COLON_BINDER, text, colon) === colon ? colon + 1 : offset
}

function sendEnd(text: string, offset: number): number {
  if (text[offset] !== '.') return offset
  const digits = text.slice(offset + 1, matchEnd(DIGITS, text, offset + 1))
  if (digits === '') return wordEnd(text, offset + 1)
  const short = digits.slice(0, 20)
  throw new GrammarError(
    'a dot cannot be followed by a digit',
    { start: offset, length: digits.length + 1 },
    { hint: `write 0.${short} for the number, or .(${short}) to read by index` },
  )
}

const Blank = scanned('Blank', (text, offset) => matchEnd(BLANK, text, offset), { group: Lexer.SKIPPED })
export const Separator = scanned('Separator', (text, offset) => matchEnd(SEPARATORS, text, offset))
export const LeftParen = createToken({ name: 'LeftParen', pattern: '(' })
export const RightParen = createToken({ name: 'RightParen', pattern: ')' })
export const LeftBracket = createToken({ name: 'LeftBracket', pattern: '[' })
export const RightBracket = createToken({ name: 'RightBracket', pattern: ']' })
export const LeftBrace = createToken({ name: 'LeftBrace', pattern: '{' })
export const RightBrace = createToken({ name: 'RightBrace', pattern: '}' })
export const LeftShape = createToken({ name: 'LeftShape', pattern: '\\{' })
export const StringLiteral = scanned('StringLiteral', stringEnd)
export const NumberLiteral = scanned('NumberLiteral', numberEnd)
export const MessageLiteral = scanned('MessageLiteral', messageEnd)
export const Send = scanned('Send', sendEnd)
export const Assign = word('Assign', '=', ':=')
export const Arrow = word('Arrow', '=>', '::')
export const Do = word('Do', 'do')
export const End = word('End', 'end')
export const Name = scanned('Name', nameEnd)
export const Operator = scanned('Operator', operatorEnd)
/** The `*` or `**` of `xs* = …`. The lexer makes it from an Operator. */
export const Rest = createToken({ name: 'Rest', pattern: Lexer.NA })

export const vocabulary: TokenType[] = [
  Blank,
  Separator,
  LeftParen,
  RightParen,
  LeftBracket,
  RightBracket,
  LeftBrace,
  RightBrace,
  LeftShape,
  Send,
  StringLiteral,
  NumberLiteral,
  MessageLiteral,
  Assign,
  Arrow,
  Do,
  End,
  Name,
  Operator,
  Rest,
]

/** A placeholder for a token that is missing from the source. It has no text. */
export function madeUp(tokenType: TokenType, startOffset: number): IToken {
  return { image: '', startOffset, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx as number }
}
