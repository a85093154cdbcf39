// What strings answer. Lengths and positions count graphemes.

import { allocate, allocateText, scan, spend } from '../../base/meter.js'
import { many, type Answer } from '../../runtime/machine.js'
import { encode } from '../../text/encoding.js'
import { Graphemes } from '../../text/graphemes.js'
import { compareText, search } from '../../text/search.js'
import { Binary } from '../../values/binary.js'
import { bool, intern, NONE } from '../../values/message.js'
import { integerBetween, optional, parameter, takes } from '../../values/parameters.js'
import { asText, brief } from '../../values/show.js'
import { BoxType, types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, err, found, ok, variadic, type Builtin } from '../define.js'
import { Strings } from '../names.js'
import { sequenceMethods } from '../sequences/sequences.js'
import { positionOf, slicing } from './slicing.js'

const NUMBER = /^[-+]?(?:0x[0-9a-f]+|(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)$/i
const DIGITS = '0123456789abcdefghijklmnopqrstuvwxyz'

const someText = parameter<string>('a string that is not empty', (value) => typeof value === 'string' && value !== '')
const piecesType = new BoxType<{ text: string; separator: string }>('gab\\pieces')

function withString(operation: (self: string, other: string) => Value): Builtin<string> {
  return takes([types.string], operation)
}

const toBinary = (self: string): Value => new Binary(encode(self))

export const stringBuiltins = [
  ...define(types.string, {
    /** The number of graphemes. */
    'len => number': (self) => Graphemes.of(self).size,
    /** The grapheme at that position. */
    'at(index) => ok: string | none:': takes([types.number], (self, index) => {
      const graphemes = Graphemes.of(self)
      const position = positionOf(index, graphemes.size)
      return found(position === undefined ? undefined : graphemes.at(position))
    }),
    /** A part, `end` excluded. Positions are truncated and clamped. */
    'slice(from? end) => string': slicing(
      (self) => Graphemes.of(self).size,
      (self, from, end) => Graphemes.of(self).slice(from, end),
    ),
    /** The string without its last grapheme, and that grapheme. */
    'pop => ok: string string | none: string': (self) => {
      const graphemes = Graphemes.of(self)
      const last = graphemes.size - 1
      return last < 0 ? many([NONE, self]) : ok(graphemes.slice(0, last), graphemes.at(last))
    },

    /** The two joined. */
    '+(other) => string': withString((self, other) => {
      allocate(self.length + other.length)
      spend((self.length + other.length) >> 14)
      return self + other
    }),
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
    'has\\prefix(part) => boolean': withString((self, part) => bool(self.startsWith(read(part)))),
    /** Whether it ends with `part`. */
    'has\\suffix(part) => boolean': withString((self, part) => bool(self.endsWith(read(part)))),

    /** Without white space, or the graphemes in `set`, at its ends. */
    'trim(set?) => string': takes([optional(types.string, null)], (self, set) =>
      set === null ? trimBlanks(self) : trimSet(self, set),
    ),
    /** In capitals. */
    'to\\upper => string': (self) => rewritten(self).toUpperCase(),
    /** In small letters. */
    'to\\lower => string': (self) => rewritten(self).toLowerCase(),
    /** With `new` at every place of `old`. */
    'replace(old new) => string': takes([someText, types.string], replace),
    /** Splits once, into head and tail. The tail is `''` if there is no separator, and `''` answers `none:`. */
    'split(separator) => ok: string string | none:': takes([someText], (self, separator) => {
      if (self === '') return NONE
      const index = search(self, separator)
      return index < 0 ? ok(self, '') : ok(self.slice(0, index), self.slice(index + separator.length))
    }),
    /** All the pieces, one at a time. `''` has none. */
    'to\\stream\\split(separator) => sequence': takes([someText], (text, separator) =>
      piecesType.wrap({ text, separator }),
    ),

    /** The message of that name. */
    'to\\message to\\m => message': intern,
    /** Its UTF-8 bytes. */
    'to\\binary to\\b => binary': toBinary,
    /** Reads a decimal or `0x` number. */
    'as\\number => ok: number | err: string': (self) =>
      NUMBER.test(read(self)) ? ok(signed(self, Number)) : err(`${brief(self)} is not a number`),
    /** Reads a whole number. */
    'as\\integer(base?) => ok: number | err: string': takes([optional(integerBetween(2, 36), 10)], parseInteger),
  }),

  ...define(Strings, {
    /** The values' `to\string`, joined. */
    'make(values*) => string': variadic((_self, values) => concatenate(values)),
  }),

  /** The cursor is the offset where the next piece starts. */
  ...define(piecesType, {
    /** @unlisted The first piece. */
    'seq\\init => ok: number string | none:': ({ text, separator }) =>
      text === '' ? NONE : pieceAt(text, separator, 0),
    /** @unlisted The next piece. */
    'seq\\next(cursor) => ok: number string | none:': takes(
      [integerBetween(0, Number.MAX_SAFE_INTEGER)],
      ({ text, separator }, start) => pieceAt(text, separator, start),
    ),
  }),
  ...sequenceMethods(piecesType.name),
]

function concatenate(values: readonly Value[]): string {
  return values.reduce<string>((text, value) => text + rewritten(asText(value)), '')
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
  const trimmed = text.trim()
  scan(text.length - trimmed.length)
  return trimmed
}

function trimSet(text: string, set: string): string {
  const members = Graphemes.of(set)
  spend(members.size)
  const unwanted = new Set<string>()
  for (let index = 0; index < members.size; index++) unwanted.add(members.at(index))

  const graphemes = Graphemes.of(text)
  let from = 0
  let end = graphemes.size
  for (; from < end && unwanted.has(graphemes.at(from)); from++) spend(1)
  for (; from < end && unwanted.has(graphemes.at(end - 1)); end--) spend(1)
  return graphemes.slice(from, end)
}

function replace(text: string, old: string, replacement: string): string {
  let replaced = ''
  let pieces: string[] = []
  let start = 0
  for (let index = search(text, old); index >= 0; index = search(text, old, start)) {
    spend(1)
    pieces.push(rewritten(text.slice(start, index)), rewritten(replacement))
    start = index + old.length
    // Joining now and then keeps millions of tiny pieces from outweighing their text.
    if (pieces.length >= 1024) [replaced, pieces] = [replaced + pieces.join(''), []]
  }
  return replaced + pieces.join('') + rewritten(text.slice(start))
}

function pieceAt(text: string, separator: string, start: number): Answer {
  if (start > text.length) return NONE
  const index = search(text, separator, start)
  const end = index < 0 ? text.length : index
  return ok(end + separator.length, text.slice(start, end))
}

function parseInteger(text: string, base: number): Answer {
  const isInteger = new RegExp(`^[-+]?[${DIGITS.slice(0, base)}]+$`, 'i').test(read(text))
  return isInteger
    ? ok(signed(text, (digits) => parseInt(digits, base)))
    : err(`${brief(text)} is not a whole number in base ${base}`)
}

function signed(text: string, parse: (unsigned: string) => number): number {
  const magnitude = parse(text.replace(/^[-+]/, ''))
  return text[0] === '-' ? 0 - magnitude : magnitude
}
