// The lexer, which turns text into tokens. A second pass over Chevrotain's tokens resolves the cases that would need
// unbounded lookahead in the parser.

import { Lexer, type IToken, type TokenType } from 'chevrotain'
import { GrammarError } from './syntax-error.js'
import { Arrow, Assign, Name, Operator, Rest, scanned, Send, Separator, vocabulary } from './tokens.js'

/** The syntax tree takes up to a kilobyte a token, so a short text can still be too much for the heap. */
const MAX_TOKENS = 2_000_000

const LOOKALIKES: [characters: string, name: string, replacement: string][] = [
  ['‘’‚', 'a curly quote', "a straight quote (')"],
  ['“”„', 'a curly quote', 'a straight double quote (")'],
  ['\u00a0\u202f\u2007', 'a no-break space', 'a plain space'],
  ['–—−', 'a long dash', 'a hyphen (-)'],
  ['`', 'a backtick', "a straight quote (')"],
]

let onProgress: (() => void) | undefined

/**
 * A pseudo-token that never matches. It comes first, so it runs before every token, to enforce the token limit and
 * report progress.
 */
const Watchdog = scanned('Watchdog', (_text, offset, before) => {
  if (before.length > MAX_TOKENS) {
    throw new GrammarError(
      `the source has more than ${MAX_TOKENS} tokens`,
      { start: offset, length: 1 },
      { isLimit: true },
    )
  }
  onProgress?.()
  return offset
})

/** A pseudo-token that always throws. It comes last, so it is tried only where no real token starts. */
const Stray = scanned('Stray', (text, offset) => {
  throw strayCharacter(text, offset)
})

const lexer = new Lexer([Watchdog, ...vocabulary, Stray], {
  positionTracking: 'onlyOffset',
  safeMode: true,
  skipValidations: true,
})

export function tokenize(text: string, progress?: () => void): IToken[] {
  onProgress = progress
  try {
    return joinLines(lexer.tokenize(text).tokens)
  } finally {
    onProgress = undefined
  }
}

/**
 * Drops the separators before a token that continues an expression, so that an expression can span lines. Also retypes
 * the `*` in `xs* = …` as a Rest token.
 */
function joinLines(tokens: IToken[]): IToken[] {
  const kept: IToken[] = []
  for (const token of tokens) {
    const binds = token.tokenType === Assign || token.tokenType === Arrow
    if (binds || token.tokenType === Send || token.tokenType === Operator) {
      while (kept.at(-1)?.tokenType === Separator) kept.pop()
    }
    if (binds && kept.at(-2)?.tokenType === Name && isRestMark(kept[kept.length - 1].image))
      retype(kept[kept.length - 1], Rest)
    kept.push(token)
  }
  return kept
}

export function isRestMark(image: string): boolean {
  return image === '*' || image === '**'
}

function retype(token: IToken, type: TokenType): void {
  token.tokenType = type
  token.tokenTypeIdx = type.tokenTypeIdx as number
}

function strayCharacter(text: string, start: number): GrammarError {
  const codePoint = text.codePointAt(start) as number
  const character = String.fromCodePoint(codePoint)
  const code = `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`
  const at = { start, length: character.length }
  const label = /[\p{C}\p{Z}]/u.test(character) ? code : `${character}, ${code}`
  const [, name = 'this character', replacement] =
    LOOKALIKES.find(([characters]) => characters.includes(character)) ?? []
  const hint = replacement && `type ${replacement} instead`
  return new GrammarError(`${name} (${label}) cannot stand outside a string`, at, { hint })
}
