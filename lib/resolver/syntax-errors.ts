// Converts an error thrown by the lexer or the parser into a GabError that has a location in its source.

import { GrammarError } from '../../grammar/syntax-error.js'
import { asGabError, failure, type GabError } from '../base/errors.js'
import type { Source } from '../base/source.js'

export function fromGrammar(thrown: unknown, source: Source): GabError {
  if (!(thrown instanceof GrammarError)) return asGabError(thrown).at({ source, start: 0, length: 1 })
  const { hint, opening, isLimit, isIncomplete = false } = thrown.details
  const from = opening && source.locate(opening.start)
  const text = from ? `${thrown.message} (opened at ${from.line}:${from.column})` : thrown.message
  const error = failure(isLimit ? 'limit' : 'syntax', text, hint)
  error.isIncomplete = isIncomplete
  return error.at({ source, ...thrown.at }, opening && { source, ...opening })
}
