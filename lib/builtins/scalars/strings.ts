// What strings answer. Lengths and positions count graphemes.

import { allocateText, scan, spend } from '../../base/meter.js'
import { isPauseDue, type Work } from '../../base/work.js'
import { afterWork, resumable } from '../../runtime/continuation.js'
import { arithmetic, found, many, type Answer, type Result } from '../../runtime/machine.js'
import { encode } from '../../text/encoding.js'
import { Graphemes } from '../../text/graphemes.js'
import { joinText, payToFlatten } from '../../text/ropes.js'
import { compareText, search } from '../../text/search.js'
import { DOUBLES, numberFrom } from '../../values/arithmetic.js'
import { Binary } from '../../values/binary.js'
import { parseWhole } from '../../values/long-integer.js'
import { bool, NONE, paidMessage } from '../../values/message.js'
import { integerBetween, optional, parameter, takes } from '../../values/parameters.js'
import { asText, brief } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { answerErr, answerOk, define, PURE, variadic, type BuiltinBody } from '../define.js'
import { Strings } from '../names.js'
import { piecesOf } from '../sequences/pieces.js'
import { withTexts } from './printing.js'
import { positionOf, SLICE, sliceBounds } from './slicing.js'

const NUMBER = /^[-+]?(?:0x[0-9a-f]+|(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)$/i
const DIGITS = '0123456789abcdefghijklmnopqrstuvwxyz'

export const someText = parameter<string>(
  'a string that is not empty',
  (value) => typeof value === 'string' && value !== '',
)

function withString(operation: (self: string, other: string) => Value): BuiltinBody<string> {
  return takes([types.string], operation)
}

const toBinary = (self: string): Value => new Binary(encode(self))

export const stringBuiltins = [
  ...define(types.string, PURE, {
    /** The number of graphemes. */
    'len => number': (self) => withGraphemes(self, ({ size }) => size),
    /** The grapheme at that position. */
    'at(index) => ok: string | none:': takes([types.number], (self, index) =>
      withGraphemes(self, (graphemes) => {
        const position = positionOf(index, graphemes.size)
        return found(position === undefined ? undefined : graphemes.at(position))
      }),
    ),
    /** A part, `end` excluded. Positions are truncated and clamped. */
    'slice(from? end) => string': takes(SLICE, (self, first, second) =>
      withGraphemes(self, (graphemes) => graphemes.slice(...sliceBounds(first, second, graphemes.size))),
    ),
    /** The string without its last grapheme, and that grapheme. */
    'pop => ok: string string | none: string': (self) =>
      withGraphemes(self, (graphemes) => {
        const last = graphemes.size - 1
        return last < 0 ? many([NONE, self]) : answerOk(graphemes.slice(0, last), graphemes.at(last))
      }),

    /** The two joined. */
    '+(other) => string': withString(joinText),
    /** Whether it comes first, by code point. */
    '<(other) => boolean': withString((a, b) => bool(compareText(a, b) < 0)),
    /** Whether it comes first or is equal. */
    '<=(other) => boolean': withString((a, b) => bool(compareText(a, b) <= 0)),
    /** Whether it comes last. */
    '>(other) => boolean': withString((a, b) => bool(compareText(a, b) > 0)),
    /** Whether it comes last or is equal. */
    '>=(other) => boolean': withString((a, b) => bool(compareText(a, b) >= 0)),

    /** Whether it is `''`. */
    'is\\empty => boolean': (self) => bool(self === ''),
    /** Whether it holds only white space. */
    'is\\blank => boolean': (self) => bool(trimBlanks(self) === ''),
    /** Whether `part` is in it. */
    'has\\sub(part) => boolean': withString((self, part) => bool(search(self, part) >= 0)),
    /** Whether it starts with `part`. */
    'has\\prefix(part) => boolean': withString((self, part) => bool(payToFlatten(self).startsWith(read(part)))),
    /** Whether it ends with `part`. */
    'has\\suffix(part) => boolean': withString((self, part) => bool(payToFlatten(self).endsWith(read(part)))),

    /** Without white space, or the graphemes in `set`, at its ends. */
    'trim(set?) => string': takes([optional(types.string, null)], (self, set) =>
      set === null ? trimBlanks(self) : withGraphemes(self, (graphemes) => resumable(trimSet(graphemes, set))),
    ),
    /** In capitals. */
    'to\\upper => string': (self) => rewritten(self).toUpperCase(),
    /** In small letters. */
    'to\\lower => string': (self) => rewritten(self).toLowerCase(),
    /** With `new` at every place of `old`. */
    'replace(old new) => string': takes([someText, types.string], (self, old, fresh) =>
      resumable(replace(self, old, fresh)),
    ),
    /** Splits once, into head and tail. The tail is `''` if there is no separator, and `''` answers `none:`. */
    'split(separator) => ok: string string | none:': takes([someText], (self, separator) => {
      if (self === '') return NONE
      const index = search(self, separator)
      return index < 0 ? answerOk(self, '') : answerOk(self.slice(0, index), self.slice(index + separator.length))
    }),
    /** All the pieces, one at a time. `''` has none. */
    'to\\stream\\split(separator) => sequence': takes([someText], piecesOf),

    /** The message of that name. */
    'to\\message to\\m => message': paidMessage,
    /** Its UTF-8 bytes. */
    'to\\binary to\\b => binary': toBinary,
    /** Reads a decimal or `0x` number. */
    'as\\number => ok: number | err: string': (self) =>
      NUMBER.test(read(self))
        ? answerOk(numberFrom(self, signed(self, Number), arithmetic()))
        : answerErr(`${brief(self)} is not a number`),
    /** Reads a whole number. One that a number cannot hold exactly is an `err:`. */
    'as\\integer(base?) => ok: number | err: string': takes([optional(integerBetween(2, 36), 10)], parseInteger),
  }),

  ...define(Strings, PURE, {
    /** The values' `to\string`, joined. */
    'make(values*) => string': variadic((_self, values) => withTexts(values, concatenate)),
  }),
]

export function withGraphemes(text: string, next: (graphemes: Graphemes) => Result): Result {
  const known = Graphemes.quickly(text)
  return known ? next(known) : afterWork(Graphemes.finding(text), next)
}

function concatenate(values: readonly Value[]): string {
  let text = ''
  for (const value of values) text += rewritten(asText(value))
  return text
}

/** Pays for reading `text`. */
function read(text: string): string {
  scan(text.length)
  return text
}

/** Pays for a copy of `text`. */
function rewritten(text: string): string {
  allocateText(text.length)
  return text
}

function trimBlanks(text: string): string {
  const trimmed = payToFlatten(text).trim()
  scan(text.length - trimmed.length)
  return trimmed
}

function* trimSet(graphemes: Graphemes, set: string): Work<string> {
  const members = Graphemes.of(set)
  spend(members.size)
  const unwanted = new Set<string>()
  for (let index = 0; index < members.size; index++) unwanted.add(members.at(index))

  let from = 0
  let end = graphemes.size
  for (; from < end && unwanted.has(graphemes.at(from)); from++) {
    spend(1)
    if (isPauseDue()) yield
  }
  for (; from < end && unwanted.has(graphemes.at(end - 1)); end--) {
    spend(1)
    if (isPauseDue()) yield
  }
  return graphemes.slice(from, end)
}

function* replace(text: string, old: string, replacement: string): Work<string> {
  let replaced = ''
  let pieces: string[] = []
  let start = 0
  for (let index = search(text, old); index >= 0; index = search(text, old, start)) {
    spend(1)
    pieces.push(rewritten(text.slice(start, index)), rewritten(replacement))
    start = index + old.length
    // Joining now and then keeps millions of tiny pieces from outweighing their text.
    if (pieces.length >= 1024) [replaced, pieces] = [replaced + pieces.join(''), []]
    if (isPauseDue()) yield
  }
  return replaced + pieces.join('') + rewritten(text.slice(start))
}

function parseInteger(text: string, base: number): Answer {
  const isInteger = new RegExp(`^[-+]?[${DIGITS.slice(0, base)}]+$`, 'i').test(read(text))
  if (!isInteger) return answerErr(`${brief(text)} is not a whole number in base ${base}`)
  const digits = text.replace(/^[-+]?0*/, '').toLowerCase()
  const number = signed(text, (unsigned) => parseInt(unsigned, base))
  if (!Number.isSafeInteger(number) && arithmetic() !== DOUBLES)
    return answerOk(arithmetic().whole(number, () => (number < 0 ? -1n : 1n) * parseWhole(digits, base)))
  const isExact =
    Number.isSafeInteger(number) || (Number.isFinite(number) && BigInt(Math.abs(number)).toString(base) === digits)
  return isExact ? answerOk(number) : answerErr(`${brief(text)} is too large for an exact number`)
}

function signed(text: string, parse: (unsigned: string) => number): number {
  const magnitude = parse(text.replace(/^[-+]/, ''))
  return text[0] === '-' ? 0 - magnitude : magnitude
}
