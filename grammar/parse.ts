// Parses text into a concrete syntax tree. Chevrotain's errors are replaced by GrammarErrors worded for Gab's users.

import { EOF, type IToken } from 'chevrotain'
import { pairBrackets } from './brackets.js'
import type { BodyCstNode } from './cst.js'
import { tokenize } from './lexer.js'
import { GabParser } from './parser.js'
import { GrammarError, rangeOf } from './syntax-error.js'
import { Arrow, Assign, Operator, Rest, Send, Separator } from './tokens.js'

const PREFIX_HINTS = new Map([
  ['-', 'to negate a value, write 0 - x'],
  ['!', '! follows its value: x.!'],
  ['//', 'a comment starts with #'],
])

let sharedParser: GabParser | undefined

/** `onProgress` is called often, and may throw to give up. */
export function parse(text: string, maxNesting: number, onProgress?: () => void): BodyCstNode {
  const tokens = tokenize(text, onProgress)
  const end = text.trimEnd().length
  return parseTokens(pairBrackets(tokens, end, refuse), end, maxNesting, onProgress)
}

function refuse(error: GrammarError): never {
  throw error
}

/** `end` is the offset where the text stops. */
export function parseTokens(tokens: IToken[], end: number, maxNesting: number, onProgress?: () => void): BodyCstNode {
  const parser = (sharedParser ??= new GabParser())
  parser.input = tokens
  parser.nestingLeft = maxNesting
  parser.onProgress = onProgress
  try {
    const tree = parser.body() as BodyCstNode
    if (parser.errors.length > 0) throw unexpected(parser.errors[0].token, tokens, end)
    return tree
  } finally {
    parser.input = []
    parser.onProgress = undefined
  }
}

function unexpected(found: IToken, tokens: IToken[], end: number): GrammarError {
  const atEnd = found.tokenType === EOF || found.image === ''
  const at = found.tokenType === EOF ? { start: end, length: 1 } : rangeOf(found)
  const before = tokens
    .slice(0, found.tokenType === EOF ? undefined : tokens.indexOf(found))
    .findLast((each) => each.tokenType !== Separator)
  const image = found.image.slice(0, 40)

  if (before?.tokenType === Assign || before?.tokenType === Arrow) {
    return new GrammarError(
      `expected a value after ${before.image}, but ${atEnd ? 'the source ends' : `found ${image}`}`,
      at,
      { isIncomplete: atEnd },
    )
  }
  if (found.tokenType === Send || found.tokenType === Operator) {
    const hint = PREFIX_HINTS.get(image)
    return new GrammarError(`${image} needs a receiver on its left`, at, { hint })
  }
  if ([Assign, Arrow, Rest].includes(found.tokenType)) {
    const hint =
      before?.tokenType === Send && found.tokenType === Assign
        ? 'records never change: put: answers a new one; to compare, write =='
        : undefined
    return new GrammarError(`${image} needs a name or a tuple of names on its left`, at, { hint })
  }
  return new GrammarError(`${image} cannot stand here`, at)
}
