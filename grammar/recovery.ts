// Error recovery: parsing past syntax errors, so that all of them can be reported. Each error is repaired with the
// smallest change and the text is parsed again, so the result is always a complete tree.
//
// Chevrotain's own recovery does not work for this grammar. A body may end at any token, so Chevrotain sees no error
// until it is back at the top rule, and then it drops the rest of the input.

import type { IToken } from 'chevrotain'
import { pairBrackets } from './brackets.js'
import type { BodyCstNode } from './cst.js'
import { tokenize } from './lexer.js'
import { parseTokens } from './parse.js'
import { GrammarError } from './syntax-error.js'
import { Arrow, Assign, madeUp, Name, Operator, Send, Separator } from './tokens.js'

/** Each error costs another pass over the text, and later errors are mostly caused by the first. */
const MAX_ERRORS = 20

export interface Recovered {
  /** Missing if there were too many errors, or a limit was passed. */
  readonly tree: BodyCstNode | undefined
  readonly errors: readonly GrammarError[]
}

export function parseRecovering(text: string, maxNesting: number, onProgress?: () => void): Recovered {
  const errors: GrammarError[] = []
  const note = (error: GrammarError): void => void (errors.length < MAX_ERRORS && errors.push(error))

  function retrying<Input, Out>(
    input: Input,
    read: (input: Input) => Out,
    mend: (input: Input, error: GrammarError) => Input,
  ): Out | undefined {
    for (; errors.length < MAX_ERRORS;) {
      try {
        return read(input)
      } catch (thrown) {
        if (!(thrown instanceof GrammarError)) throw thrown
        note(thrown)
        if (thrown.details.isLimit) break
        input = mend(input, thrown)
      }
    }
    return undefined
  }

  const end = text.trimEnd().length
  const tokens = retrying(text, (mended) => tokenize(mended, onProgress), blankOut)
  const tree =
    tokens &&
    retrying(pairBrackets(tokens, end, note), (mended) => parseTokens(mended, end, maxNesting, onProgress), mendTokens)
  return { tree, errors }
}

/** Replaces text that is not a valid token with a `0`, padded with spaces so that no offset changes. */
function blankOut(text: string, { at, details: { opening } }: GrammarError): string {
  const [start, end] = opening ? [opening.start, at.start] : [at.start, at.start + at.length]
  return `${text.slice(0, start)}${'0'.padEnd(end - start)}${text.slice(Math.max(end, start + 1))}`
}

/** Inserts a placeholder name where a value is missing. For any other error, drops the offending token. */
function mendTokens(tokens: IToken[], { at }: GrammarError): IToken[] {
  const found = tokens.findIndex(
    ({ startOffset, image }) => startOffset >= at.start && (image !== '' || startOffset > at.start),
  )
  let index = found < 0 ? tokens.length : found
  const isBinder = (token: IToken | undefined): boolean => token?.tokenType === Assign || token?.tokenType === Arrow
  const before = tokens
    .slice(0, index)
    .findLastIndex(({ tokenType, image }) => tokenType !== Separator && (image !== '' || tokenType === Name))
  if (isBinder(tokens[before])) index = before + 1
  else if (![Send, Operator].includes(tokens[index]?.tokenType)) return tokens.toSpliced(index, 1)
  return tokens.toSpliced(index, 0, madeUp(Name, at.start))
}
