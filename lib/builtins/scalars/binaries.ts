// What binaries answer.

import { allocate, SIZE } from '../../base/meter.js'
import { afterWork } from '../../runtime/continuation.js'
import type { Result } from '../../runtime/machine.js'
import { decodeUtf8, encode } from '../../text/encoding.js'
import { Binary, joinBytes } from '../../values/binary.js'
import { NONE } from '../../values/message.js'
import { integerBetween, optional, takes } from '../../values/parameters.js'
import { asText } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { answerErr, answerOk, define, PURE, variadic } from '../define.js'
import { Binaries } from '../names.js'
import { withTexts } from './printing.js'
import { positionOf, SLICE, sliceBounds } from './slicing.js'

export const binaryBuiltins = [
  ...define(types.binary, PURE, {
    /** The number of bytes. */
    'len => number': (self) => self.size,
    /** The `index`-th run of 1 to 6 bytes, little-endian. A double holds no more exactly. */
    'at(index width?) => ok: number | none:': takes(
      [types.number, optional(integerBetween(1, 6), 1)],
      (self, index, width) => {
        if (positionOf(index, Math.floor(self.size / width)) === undefined) return NONE
        const start = index * width + (index < 0 ? self.size : 0)
        return answerOk(self.bytes.subarray(start, start + width).reduceRight((number, byte) => number * 256 + byte, 0))
      },
    ),
    /** A part, as for strings. */
    'slice(from? end) => binary': takes(SLICE, (self, first, second) => {
      allocate(SIZE.record)
      return new Binary(self.bytes.subarray(...sliceBounds(first, second, self.size)))
    }),
    /** The two joined. */
    '+(other) => binary': takes([types.binary], (self, other) => new Binary(joinBytes([self.bytes, other.bytes]))),
    /** Reads it as UTF-8. */
    'as\\string as\\s => ok: string | err: string': asString,
  }),

  ...define(Binaries, PURE, {
    /** Binaries as they are and other values as their text, joined. */
    'make(values*) => binary': variadic((_self, values) =>
      withTexts(values, (parts) => new Binary(joinBytes(parts.map(bytesOf)))),
    ),
  }),
]

/** A binary's own bytes; for any other value, those of its text. */
export function bytesOf(value: Value): Uint8Array {
  return value instanceof Binary ? value.bytes : encode(asText(value))
}

function asString(binary: Binary): Result {
  return afterWork(decodeUtf8(binary.bytes), (decoded) =>
    'text' in decoded ? answerOk(decoded.text) : answerErr(decoded.problem),
  )
}
