// The pieces of a string between its separators, as a sequence.

import type { Answer } from '../../runtime/machine.js'
import { search } from '../../text/search.js'
import { Box } from '../../values/box.js'
import { registerFactory, type FactoryCall } from '../../values/factories.js'
import { NONE } from '../../values/message.js'
import { integerBetween, takes } from '../../values/parameters.js'
import { BoxType } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { answerOk, define, PURE } from '../define.js'

export const piecesType = new BoxType<{ text: string; separator: string; factoryCall: FactoryCall }>('gab\\pieces')

export const piecesOf = registerFactory(
  (text: string, separator: string): Value =>
    new Box(piecesType, { text, separator, factoryCall: [piecesOf, text, separator] }),
)

export const pieceBuiltins = [
  /** The cursor is the offset where the next piece starts. */
  ...define(piecesType, PURE, {
    /** @unlisted The first piece. */
    'seq\\init => ok: number string | none:': ({ text, separator }) =>
      text === '' ? NONE : pieceAt(text, separator, 0),
    /** @unlisted The next piece. */
    'seq\\next(cursor) => ok: number string | none:': takes(
      [integerBetween(0, Number.MAX_SAFE_INTEGER)],
      ({ text, separator }, start) => pieceAt(text, separator, start),
    ),
  }),
]

function pieceAt(text: string, separator: string, start: number): Answer {
  if (start > text.length) return NONE
  const index = search(text, separator, start)
  const end = index < 0 ? text.length : index
  return answerOk(end + separator.length, text.slice(start, end))
}
